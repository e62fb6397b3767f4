"""What is asked before an instrument is listened to."""

from fieldtool.instruments.learning.lesson import learned_path
from fieldtool.instruments.ports.serial_ports import parse_port_settings
from fieldtool.instruments.rig.settings import Setting
from fieldtool.instruments.setting_parsers import parse_command

POLL_WARNING = (
    "It will be sent every second, and at each port setting that is tried. One maker's read is"
    " another's tare: send it only if this instrument's manual says that it reads."
)

LESSON_SETTINGS = (
    Setting(
        "name",
        "Name",
        "Of the new profile, such as old-balance.",
        lambda text: learned_path(text.strip()).stem,
        required=True,
    ),
    Setting(
        "poll",
        "Poll",
        r"Only if it must be asked: a command that reads, with its line ending, such as READ\r\n.",
        parse_command,
        default="send nothing",
    ),
    Setting(
        "port_settings",
        "Port settings",
        "Such as 4800 7E1, if you know them.",
        parse_port_settings,
        default="search",
    ),
)
