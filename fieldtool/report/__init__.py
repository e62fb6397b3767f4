"""Sessions and comparisons for their readers: as text, JSON, HTML and CSV."""
