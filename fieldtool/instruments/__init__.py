"""Serial instruments without a screen.

A byte passes through `ports`, `protocols`, `profiles`, `rig` and `acquisition`, in that order, and
each imports only those before it. `simulator` plays the instrument's end, and `learning` makes a
profile from what a real one sends.
"""
