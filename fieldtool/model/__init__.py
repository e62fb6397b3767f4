"""What a method is made of: its declarations, the inputs its model sees, and its outcome."""
