"""What every request and response goes through: host name, password, path prefix, headers and compression."""
