"""`nordflow doctor`: what works, and what differs from what we expect."""
