"""JAO's twelve pages, and the tables that they share."""
