"""The Nordic flow-based electricity market in Python: `nordflow.open()`, then `table`, `ask` or `domain`."""

from dashboard import __version__
from dashboard.market.errors import BadInput, NordflowError, NotPublished, Unavailable
from nordflow._caveats import DataWarning, EstimateWarning
from nordflow._domain import Domain
from nordflow._market import Market, open

__all__ = [
    "BadInput",
    "DataWarning",
    "Domain",
    "EstimateWarning",
    "Market",
    "NordflowError",
    "NotPublished",
    "Unavailable",
    "__version__",
    "open",
]
