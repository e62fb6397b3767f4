"""Ion activity by a selective electrode."""
