"""Gas flow: a standard gives a mass flow, and an item receives it."""
