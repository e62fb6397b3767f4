"""An open session, and everything that can be done to one."""
