"""The published and worked examples, run on the installed copy."""
