"""Keys for whole runs, with dialogs and changes of screen among the values."""

from fieldtool.record.reader import read_record
from tests.terminal import KEYS


def burst(runs, first=4):
    """What to send in one write, and what the record must then hold."""
    script, expected = "", []
    for run in range(first, first + runs):
        for pair in range(10):
            inlet, outlet = 14.2 + pair / 128, 24.6 + pair / 128
            script += f"{inlet}\r{outlet}\r"
            expected += [(run, "inlet_temperature", inlet), (run, "outlet_temperature", outlet)]
            if pair == 2:
                script += f"\x1bnote\rin run {run}\r"
                expected.append((None, "note", f"in run {run}"))
            elif pair == 4:
                script += f"{KEYS['f6']}\r24.61\r\r\x1b"
                expected.append((run, "outlet_temperature", 24.61))
            elif pair == 6:
                script += f"{KEYS['f4']}{KEYS['f3']}{KEYS['f3']}99\x1b"
        script += f"{3500 + run}\r"
        expected.append((run, "water_mass", 3500 + run))
    return script, expected


def landed(path, after):
    return [
        (event.get("run"), event.get("name", event["kind"]), event.get("value", event["text"]))
        for event in read_record(path).intact().events[after:]
    ]
