"""A day before its auction: an earlier result laid on its domain, and cleared again there."""
