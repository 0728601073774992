"""A day before its auction: what will bind, what that does to prices, and how well that has been told."""
