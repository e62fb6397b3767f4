"""Field measurements with live uncertainty and an auditable record.

The names in `__all__` are the whole public Python API. Every other module may change.
"""

from fieldtool.api import compare, evaluate, open_session, result_with_units
from fieldtool.errors import FieldtoolError, InputError, RecordError
from fieldtool.version import VERSION as __version__

__all__ = [
    "FieldtoolError",
    "InputError",
    "RecordError",
    "__version__",
    "compare",
    "evaluate",
    "open_session",
    "result_with_units",
]
