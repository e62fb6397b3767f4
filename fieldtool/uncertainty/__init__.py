"""Propagation, Monte Carlo, rounding and comparison statistics, in the terms of the GUM."""
