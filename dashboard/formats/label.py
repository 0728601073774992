"""What a file says about its rows. It reaches a writer in the schema's metadata."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass

import orjson
import pyarrow as pa
import pyarrow.compute as pc

from dashboard.market.datasets import PRICE_CREDITS

_KEY = b"nordflow.download"
DEMO = "DEMO"
ESTIMATE = "ESTIMATE"
SELECTION = "selection"
MARKET_TIME_COLUMN = "dateTimeMarket"


@dataclass(frozen=True)
class Label:
    dataset: str = ""
    demo: bool = False
    warning: str = ""
    rows: int = 0
    contingencies: int = 0  # sets of numbered columns in a flat format; with none, one column of JSON
    selection: bool = False  # a filter cut rows or columns out of its MTUs
    publisher: str = "JAO"
    credit: str = ""  # the line that a publisher of prices asks for

    @property
    def source(self) -> str:
        return DEMO if self.demo else self.publisher

    @property
    def properties(self) -> dict[str, str]:
        """For a format with room for named texts."""
        if not self.dataset:
            return {"source": DEMO} if self.demo else {}
        named = {
            "dataset": self.dataset,
            "source": self.source,
            "credit": self.credit,
            "warning": self.warning,
        }
        named[SELECTION] = "true" if self.selection else ""
        return {name: text for name, text in named.items() if text}

    def on(self, schema: pa.Schema) -> pa.Schema:
        return schema.with_metadata({_KEY: orjson.dumps(asdict(self))})

    @staticmethod
    def of(schema: pa.Schema) -> "Label":
        return Label(**orjson.loads((schema.metadata or {}).get(_KEY, b"{}")))


def price_sources(prices: pa.Table) -> set[str]:
    held = "source" in prices.column_names
    return set(filter(None, pc.unique(prices["source"]).to_pylist())) if held else set()


def credit_for(sources: Iterable[str]) -> str:
    return "; ".join(PRICE_CREDITS[source] for source in sorted(sources) if source in PRICE_CREDITS)


def file_name(*parts: str, extension: str, demo: bool, incomplete: bool) -> str:
    """The name of anything that is downloaded."""
    words = [DEMO if demo else "", *parts, "INCOMPLETE" if incomplete else ""]
    return f"{'_'.join(filter(None, words))}.{extension}"
