"""What power costs."""
