"""The four Nordic transmission system operators."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tso:
    name: str  # as in the rows' `tso`
    title: str
    forecast_name: str  # as in the CGM forecast's columns
    eic: str
    country: str


TSOS = {
    tso.name: tso
    for tso in (
        Tso("ENERGINET", "Energinet", "Energinet", "10X1001A1001A248", "DK"),
        Tso("FINGRID", "Fingrid", "Fingrid", "10X1001A1001A264", "FI"),
        Tso("STATNETT", "Statnett", "Statnett", "10X1001A1001A38Y", "NO"),
        Tso("SVK", "Svenska kraftnät", "SvK", "10X1001A1001A418", "SE"),
    )
}

# What the TSO filter calls the system's own rows, whose `tso` is empty.
NO_TSO = "NONE"


def tso_of(zone: str) -> Tso:
    """The operator of a real or virtual zone."""
    return next(tso for tso in TSOS.values() if zone.startswith(tso.country))


def tso_title(name: str) -> str:
    return TSOS[name].title if name in TSOS else "No TSO" if name == NO_TSO else name
