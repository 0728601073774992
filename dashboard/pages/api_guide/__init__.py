"""The API guide."""
