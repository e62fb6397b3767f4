"""Modal screens. Each returns its answer, or None if it is closed with Esc."""
