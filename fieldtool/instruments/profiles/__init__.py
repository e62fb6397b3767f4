"""What the messages of each kind of instrument mean."""

from fieldtool.instruments.profiles.profile import Channel, Mode, Profile
from fieldtool.instruments.profiles.profile_file import list_profiles, load_profile, profile_folder

__all__ = ["Channel", "Mode", "Profile", "list_profiles", "load_profile", "profile_folder"]
