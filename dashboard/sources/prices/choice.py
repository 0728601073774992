"""Who is asked for prices."""

from pathlib import Path
from urllib.parse import urlsplit

from dashboard.settings import ENERGINET_URL, NO_PRICES, Settings
from dashboard.sources.jao.transport import transport_for
from dashboard.sources.prices.combined import CombinedPrices, Service
from dashboard.sources.prices.energinet import Energinet
from dashboard.sources.prices.entsoe import Entsoe
from dashboard.sources.prices.upstream import UpstreamPrices
from dashboard.sources.source import Source

# Seconds. JAO's tables wait meanwhile, and an upstream whose price service hangs would take a minute.
_UPSTREAM_TIMEOUT = 8.0


def price_source(settings: Settings, state: Path) -> Source | None:
    """`state` is the store's state folder. None where no prices are fetched; the demo has its own."""
    if asks_upstream(settings):
        return UpstreamPrices(transport_for(settings, state, _UPSTREAM_TIMEOUT))
    services = price_services(settings, state)
    return CombinedPrices(services) if services else None


def asks_upstream(settings: Settings) -> bool:
    """Whoever fetches from another Nordflow may have no way out, and must not start calling others."""
    is_jao = f".{urlsplit(settings.jao_url).hostname}".removesuffix(".").endswith(".jao.eu")
    return _fetches(settings) and not settings.prices_url and not is_jao


def price_services(settings: Settings, state: Path) -> list[Service]:
    """Energinet comes first, since its prices may be passed on."""
    if not _fetches(settings) or asks_upstream(settings):
        return []
    folder = state / "price-services"
    services: list[Service] = [Energinet(settings.prices_url or ENERGINET_URL, folder, settings.jao_timeout)]
    if settings.entsoe_token:
        services.append(Entsoe(settings.entsoe_url, settings.entsoe_token, folder, settings.jao_timeout))
    return services


def _fetches(settings: Settings) -> bool:
    return not (settings.demo or settings.offline or settings.prices_url == NO_PRICES)
