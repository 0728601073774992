"""What to ask a source for next, and bringing it in."""
