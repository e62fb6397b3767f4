"""The screen: a Textual application. docs/architecture.md says how its parts fit."""

import os

# Textual reads these when it is imported. A frame may follow a key within 4 ms, and colours take
# the 256-colour codes, which are half as long as true colour's on a slow link.
os.environ.setdefault("TEXTUAL_FPS", "240")
if os.environ.get("COLORTERM"):
    os.environ.setdefault("TEXTUAL_COLOR_SYSTEM", "256")
