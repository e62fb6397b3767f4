"""Errors whose message is written for the user, in one line."""


class FieldtoolError(Exception):
    """Anything that the tool refuses or cannot do."""

    exit_code = 2


class InputError(FieldtoolError):
    """Bad input. Nothing was written."""


class UnusualValueError(InputError):
    """Input that is possible but unlikely, and needs a confirmation."""


class RecordError(FieldtoolError):
    """A session file that is altered or damaged."""

    exit_code = 1


class StorageError(FieldtoolError):
    """The disk did not take a write. The file is as it was."""


class LockedError(FieldtoolError):
    """Another process is writing to the session."""
