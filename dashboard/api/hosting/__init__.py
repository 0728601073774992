"""What every request and response goes through: password, path prefix, headers and compression."""
