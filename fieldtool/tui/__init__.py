"""The screen.

Every key goes, in order, to one plain object (`desk.Desk`) that handles it at once. Pages draw
lines of text, and Textual paints the cells that changed. No key waits on a widget's focus, so
digits typed faster than the screen draws still land in the right fields.
"""
