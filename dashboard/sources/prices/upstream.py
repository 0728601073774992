"""Prices from another Nordflow, which serves them like one of JAO's tables."""

from dashboard.market.calendar import Span
from dashboard.market.datasets import Dataset
from dashboard.market.errors import FetchFailed
from dashboard.sources.jao.client import JaoSource
from dashboard.sources.jao.transport import Transport
from dashboard.sources.source import Answer, Progress, Source
from dashboard.sources.steps import finish


class UpstreamPrices(Source):
    def __init__(self, transport: Transport) -> None:
        self._source = JaoSource(transport)

    def fetch(
        self, dataset: Dataset, span: Span, *, urgent: bool = True, progress: Progress | None = None
    ) -> Answer:
        answer = finish(self._source.reading(dataset, span, urgent=urgent, retries=0))
        if lacking := [c.name for c in dataset.columns if c.name not in answer.rows.column_names]:
            raise FetchFailed(f"the prices from --jao-url have no {' and no '.join(lacking)}")
        return answer
