"""The bounds, the strategies and the race between them."""
