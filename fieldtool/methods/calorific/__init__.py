"""Calorific value: by water calorimeter, and from a composition."""
