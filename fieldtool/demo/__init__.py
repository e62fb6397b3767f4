"""Scratch sessions on simulated instruments. Each method has a script here, as TOML."""
