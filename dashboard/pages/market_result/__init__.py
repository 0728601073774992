"""What cleared."""
