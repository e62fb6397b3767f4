"""Widgets. They are given what to show, post messages upwards, and import no screen."""
