"""Day-ahead prices: from Energinet and ENTSO-E, or from another Nordflow."""

from dashboard.sources.prices.choice import price_source

__all__ = ["price_source"]
