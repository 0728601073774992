"""One border: how it has been, what limits it, and the room left."""
