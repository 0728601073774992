"""JAO's Nordic API."""
