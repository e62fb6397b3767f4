"""Tables, however they were saved: from a file's cells to known columns and records."""
