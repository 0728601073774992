"""One constraint."""
