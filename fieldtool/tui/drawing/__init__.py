"""Lines of styled text, and the boxes and charts made of them."""
