"""A file's cells, before any has a meaning: delimited text, or a workbook's sheets."""
