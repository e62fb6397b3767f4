"""The `fieldtool` command."""

import gc

# Importing makes many objects and little garbage, so collecting as often as usual is time lost.
gc.set_threshold(50_000)
