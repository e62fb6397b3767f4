"""Compare standards or laboratories, from their sessions or a table of results."""
