"""Directed borders, named as in JAO's MaxBex and MaxBflow columns."""

from dataclasses import dataclass

from dashboard.market.zones import ZONES, host_of

# The share of what is sent that the auction takes as lost, from JAO's handbook (Storebælt: v1.8.1).
LOSS_FACTORS = {"Skagerrak": 0.029, "Konti-Skan": 0.025, "Storebælt": 0.018}


@dataclass(frozen=True)
class Border:
    """Trade from `origin` to `destination`.

    On a link, `sending` and `receiving` are the virtual zones at its ends; an end abroad has none.
    """

    origin: str
    destination: str
    sending: str | None = None
    receiving: str | None = None

    @property
    def name(self) -> str:
        return f"{self.origin}-{self.destination}"

    @property
    def label(self) -> str:
        return f"{self.origin} → {self.destination}"

    @property
    def column(self) -> str:
        return f"border_{self.origin}_{self.destination}"

    @property
    def reverse(self) -> "Border":
        return Border(self.destination, self.origin, self.receiving, self.sending)

    @property
    def is_ac(self) -> bool:
        """Inside the meshed Nordic grid, with no virtual zone of its own."""
        return self.sending is None and self.receiving is None

    @property
    def link(self) -> str | None:
        end = self.sending or self.receiving
        return ZONES[end].title if end else None

    @property
    def loss_factor(self) -> float:
        return LOSS_FACTORS.get(self.link or "", 0.0)

    @property
    def ends(self) -> tuple[str, str]:
        """The real zones or countries joined: SE3 and SE4 for SE3SWL-SE4."""
        return (
            host_of(self.sending) if self.sending else self.origin,
            host_of(self.receiving) if self.receiving else self.destination,
        )

    @property
    def exchange(self) -> dict[str, float]:
        """How net positions move per MW traded; its product with a row's PTDFs is the zone-to-zone PTDF."""
        if self.is_ac:
            return {self.origin: 1.0, self.destination: -1.0}
        shift: dict[str, float] = {}
        if self.sending:
            shift |= {host_of(self.sending): 1.0, self.sending: -1.0}
        if self.receiving:
            shift |= {self.receiving: 1.0, host_of(self.receiving): -1.0}
        return shift

    @property
    def cnec_ends(self) -> tuple[str, str]:
        """The two zones in the name of the border CNEC that measures this border's flow."""
        if self.sending:
            return host_of(self.sending), self.sending
        if self.receiving:
            return self.receiving, host_of(self.receiving)
        return self.origin, self.destination

    def touches(self, zone: str) -> bool:
        return zone in (*self.ends, self.sending, self.receiving)


_AC = (
    "NO4-SE1 NO4-FI NO4-SE2 NO4-NO3 SE1-SE2 NO3-SE2 NO3-NO1 SE2-SE3 "
    "NO5-NO1 NO1-SE3 NO5-NO2 NO1-NO2 DK2-SE4 SE3-SE4 SE1-FI NO3-NO5"
)

# One direction of each of the 31 pairs. JAO lists the SouthWest Link twice, once for each end.
PAIRS = (
    *(Border(*name.split("-")) for name in _AC.split()),
    Border("SE3", "FI", "SE3_FS", "FI_FS"),
    Border("NO2", "DK1", "NO2_SK", "DK1_SK"),
    Border("DK1", "SE3", "DK1_KS", "SE3_KS"),
    Border("DK1", "DK2", "DK1_SB", "DK2_SB"),
    Border("SE3", "SE4SWL", "SE3_SWL", "SE4_SWL"),
    Border("SE3SWL", "SE4", "SE3_SWL", "SE4_SWL"),
    *(Border(zone.host, zone.neighbour, zone.name) for zone in ZONES.values() if zone.neighbour),
)

BORDERS = {border.name: border for pair in PAIRS for border in (pair, pair.reverse)}

# Each physical border once, for maps and statistics.
DISTINCT_PAIRS = tuple(pair for pair in PAIRS if pair.name != "SE3SWL-SE4")
DIRECTED_BORDERS = tuple(way for pair in DISTINCT_PAIRS for way in (pair, pair.reverse))
