"""What a file says about its rows. It reaches a writer in the schema's metadata."""

from dataclasses import asdict, dataclass

import orjson
import pyarrow as pa

_KEY = b"nordflow.download"
DEMO = "DEMO"
ESTIMATE = "ESTIMATE"
SELECTION = "selection"


@dataclass(frozen=True)
class Label:
    dataset: str = ""
    demo: bool = False
    warning: str = ""
    rows: int = 0
    contingencies: int = 0  # sets of numbered columns in a flat format; with none, one column of JSON
    selection: bool = False  # a filter cut rows or columns out of its MTUs

    @property
    def source(self) -> str:
        return DEMO if self.demo else "JAO"

    @property
    def properties(self) -> dict[str, str]:
        """For a format with room for named texts."""
        if not self.dataset:
            return {"source": DEMO} if self.demo else {}
        named = {"dataset": self.dataset, "source": self.source, "warning": self.warning}
        named[SELECTION] = "true" if self.selection else ""
        return {name: text for name, text in named.items() if text}

    def on(self, schema: pa.Schema) -> pa.Schema:
        return schema.with_metadata({_KEY: orjson.dumps(asdict(self))})

    @staticmethod
    def of(schema: pa.Schema) -> "Label":
        return Label(**orjson.loads((schema.metadata or {}).get(_KEY, b"{}")))


def file_name(*parts: str, extension: str, demo: bool, incomplete: bool) -> str:
    """The name of anything that is downloaded."""
    words = [DEMO if demo else "", *parts, "INCOMPLETE" if incomplete else ""]
    return f"{'_'.join(filter(None, words))}.{extension}"
