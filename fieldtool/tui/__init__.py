"""The screen: a Textual application. docs/architecture.md says how its parts fit."""

import gc
import os

# Textual reads these when it is imported. A frame may follow a key within 4 ms, and colours take
# the 256-colour codes, which are half as long as true colour's on a slow link.
os.environ.setdefault("TEXTUAL_FPS", "240")
if os.environ.get("COLORTERM"):
    os.environ.setdefault("TEXTUAL_COLOR_SYSTEM", "256")
# Starting up makes many objects and little garbage. `app` lowers this once it is done.
gc.set_threshold(500_000)
