"""The `fieldtool` command."""
