"""How has a border been: its flow against its highest flow each way, and the spread across it."""

from collections.abc import Iterator

import pandas as pd

from dashboard.analysis.spreads import PRICED_ZONES
from dashboard.archive.periods import borders
from dashboard.archive.periods.coverage import BORDER_FLOWS, HISTORY
from dashboard.archive.periods.period import Period
from dashboard.archive.reader import Reader
from dashboard.market import calendar
from dashboard.market.borders import Border
from dashboard.market.columns import TIME, Column, domain_column, megawatts
from dashboard.market.numbers import counted, mw, price
from dashboard.market.zones import REAL_ZONES
from dashboard.questions import period as periods
from dashboard.questions.border_room import border_of
from dashboard.questions.levels import held_levels_over
from dashboard.questions.period import PeriodFinding, found, hours_column, mean_over_time
from dashboard.questions.query import Query
from dashboard.questions.question import Question

_COLUMNS = (
    domain_column(TIME),
    hours_column("hours", "Hours", "The length of the MTU"),
    megawatts("flow", "Flow", "As cleared, F0 included; negative when it runs the other way"),
    megawatts("maxBflow", "MaxBflow", "The highest flow that the domain allows in this direction"),
    megawatts("maxBflowBack", "MaxBflow back", "The same for the opposite direction"),
    Column("spread", "Spread", "price", "EUR/MWh", "The second zone's price less the first's"),
)


def history(reader: Reader, query: Query) -> PeriodFinding:
    border, span = border_of(query), periods.span_of(query)
    domains = Period(reader, HISTORY, span)
    # This table is small, so an archive may hold it for days whose domains it lacks.
    listed = Period(reader, BORDER_FLOWS, span, fetch=False)
    if not listed.tables:
        domains.required()
    table = _flows(domains, listed, border)
    spreads, credit = _spreads(reader, domains, border)
    table = table.assign(spread=spreads.round(4).reindex(table.index) + 0.0).reset_index()
    return found(
        domains.coverage,
        _headline(table, border, whole=domains.coverage.is_whole),
        table,
        _COLUMNS,
        remarks=list(_no_spread(table, border)),
        lacking=periods.unpriced(domains),
        method=[credit] if credit else [],
        facts={"border": border.name, "credit": credit},
    )


def _flows(domains: Period, listed: Period, border: Border) -> pd.DataFrame:
    """Each figure from the best table that has it."""
    sources = []
    if listed.tables:
        own, back = borders.capacities(listed, border)
        sources += [own.assign(maxBflow=own["capacity"]), back.assign(maxBflowBack=back["capacity"])]
    if domains.tables:
        own, back = borders.measured(domains, border)
        sources += [
            # On a lossy link MaxBflow limits what is sent, so the flow is read at the sending end.
            back.assign(flow=-back["flowFb"].where(back["flowFb"] > 0), maxBflowBack=back["maxFlow"]),
            own.assign(flow=own["flowFb"], maxBflow=own["maxFlow"], maxBflowBack=-own["minFlow"]),
            back.assign(flow=-back["flowFb"], maxBflow=-back["minFlow"]),
        ]
    figures = pd.concat(sources).reindex(columns=["hours", "flow", "maxBflow", "maxBflowBack"])
    return figures.groupby(TIME).first() + 0.0


def _spreads(reader: Reader, domains: Period, border: Border) -> tuple[pd.Series, str]:
    """With the credit that is due where they rest on published prices."""
    start, end = border.ends
    if domains.tables and {start, end} <= set(PRICED_ZONES):
        prices = borders.relative_prices(domains)
        return prices[end] - prices[start], ""
    if {start, end} <= set(REAL_ZONES) and (levels := held_levels_over(reader, domains.coverage.span)):
        prices = levels.prices
        return prices[end] - prices[start], levels.credit
    return pd.Series(dtype=float), ""


def _no_spread(table: pd.DataFrame, border: Border) -> Iterator[str]:
    if abroad := set(border.ends) - set(REAL_ZONES):
        yield f"No spread is given, since {abroad.pop()} lies outside the region."
    elif "DK1" in border.ends and (lacking := (table["spread"].isna() & table["flow"].notna()).sum()):
        yield f"DK1's spread needs published prices, which do not give it in {counted(lacking, 'MTU')}."


def _headline(table: pd.DataFrame, border: Border, *, whole: bool) -> str:
    sentences = []
    if table["flow"].notna().any():
        mean = mean_over_time(table, "flow")
        carried = f"{mw(-mean)} the other way" if mean < 0 else mw(mean)
        sentences.append(f"{border.label} carried {carried} on average")
        if table["spread"].notna().any():
            sentences[0] += f", at a spread of {price(mean_over_time(table, 'spread'))}"
    if table["maxBflow"].notna().any():
        lowest, highest = table.loc[table["maxBflow"].idxmin()], table["maxBflow"].max()
        subject = "Its MaxBflow" if sentences else f"MaxBflow on {border.label}"
        when = calendar.stamp_label(lowest[TIME].to_pydatetime())
        sentences.append(
            f"{subject} was {mw(highest)} throughout"
            if lowest["maxBflow"] == highest
            else f"{subject} averaged {mw(mean_over_time(table, 'maxBflow'))},"
            f" and was lowest at {when}: {mw(lowest['maxBflow'])}"
        )
    if not sentences:
        return f"The days held give no figure for {border.label}."
    return f"{'' if whole else 'In the days held, '}{'. '.join(sentences)}."


HISTORY_OF_BORDER = Question(
    "border-history",
    "One border's flow, its MaxBflow each way and its spread, in each MTU of a period",
    (*periods.PARAMETERS, "hub", "border"),
    history,
)
