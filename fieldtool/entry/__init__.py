"""What people type and save: numbers, units, dates and tables."""
