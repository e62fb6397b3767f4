"""Field measurements with live uncertainty and an auditable record."""
