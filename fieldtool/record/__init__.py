"""The session file: its events, hash chain and lock, and the state that they add up to."""
