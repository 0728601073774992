"""JAO's own API, served from the archive."""

from dashboard.api.jao.endpoints import routes

__all__ = ["routes"]
