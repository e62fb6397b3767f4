"""Pure formulas, each with its units and source."""
