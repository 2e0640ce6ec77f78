"""The race between strategies. It knows no kind of line, and sees solutions only as values."""
