"""An outlook in a few sentences that can be read out. Each that rests on the estimate says so itself."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from dashboard.analysis.outlook import events, pressure
from dashboard.market import calendar, numbers
from dashboard.market.calendar import Span
from dashboard.market.cnec_names import shown_name_of
from dashboard.market.columns import RAM_TERMS, domain_column
from dashboard.market.numbers import counted, in_hours, mw
from dashboard.market.places import place_label
from dashboard.questions.outlook.day import Outlook

CAUSES = {term: domain_column(term).title for term in RAM_TERMS} | {
    pressure.PTDFS: "PTDFs",
    pressure.NEW: "New",
    pressure.GONE: "Gone",
}
# EUR/MWh over the day: a smaller move in a spread is not worth a sentence.
_NOTABLE = 0.5
_LEADERS = 3


@dataclass(frozen=True)
class Sentence:
    text: str
    cnecs: tuple[tuple[str | None, str], ...] = ()  # those that it names: mRID and published name
    is_estimate: bool = False


def sentences(outlook: Outlook) -> list[Sentence]:
    """The facts, then the estimate if there is one yet."""
    return [*_overloads(outlook), *_room(outlook), *_events(outlook), *_binding(outlook), *_spreads(outlook)]


def through(cause: str, *, tighter: bool) -> str:
    """`through a lower Fmax`; empty for a cause that is not known."""
    if cause in RAM_TERMS:
        return f"through {'a lower' if (RAM_TERMS[cause] > 0) == tighter else 'a higher'} {CAUSES[cause]}"
    others = {
        pressure.PTDFS: "through changed PTDFs",
        pressure.NEW: "new in the domain",
        pressure.GONE: "gone from the domain",
    }
    return others.get(cause, "")


def _overloads(outlook: Outlook) -> Iterator[Sentence]:
    basis, over, auctions = outlook.basis, outlook.overloaded, outlook.facts.auctions
    hours = len(auctions.sales) * auctions.hours
    part = "" if hours == Span.of_days(basis.day).hours else f"{in_hours(hours)} of "
    trade = f"the trade of {basis.like:%A} {basis.like}"
    opening = f"On {part}the {basis.stage} domain for {basis.day}, {trade} would overload"
    if over.empty:
        yield Sentence(f"{opening} no constraint.")
        return
    first, *others = over.itertuples()
    most = "the largest" if pd.isna(first.overloadMoney) else "the dearest"
    which = f"; {most} is " if others else ": "
    yield Sentence(
        f"{opening} {counted(len(over), 'constraint')}{which}{_name(first)}, {_overload(first)}.",
        _named(first),
    )
    # Without a recent price it comes last by money, however much it is overloaded.
    largest = over.nlargest(_LEADERS, "overloadEnergy")
    for row in largest[(largest["hoursBound"] == 0) & (largest.index != first.Index)].head(1).itertuples():
        text = (
            f"{_name(row)} did not bind in {outlook.recent.span}, and would be overloaded {_overload(row)}."
        )
        yield Sentence(text, _named(row))


def _overload(row: Any) -> str:
    size = f"by up to {mw(row.overload)} {_when(row.overloadMtus, row.overloadHours)}"
    return ", ".join(filter(None, [size, through(row.overloadCause, tighter=True)]))


def _room(outlook: Outlook) -> Iterator[Sentence]:
    relieved = outlook.relieved
    # One that is overloaded by more at other times is no good news.
    for row in relieved[~(relieved["overloadEnergy"] > relieved["roomEnergy"])].head(1).itertuples():
        when, cause = _when(row.roomMtus, row.roomHours), through(row.roomCause, tighter=False)
        if row.roomCause == pressure.GONE:
            now = f"is {cause} {when}"
        else:
            now = ", ".join(filter(None, [f"now has up to {mw(row.room)} of room {when}", cause]))
        yield Sentence(f"{_name(row)} bound on {outlook.basis.like_name}, and {now}.", _named(row))


def _events(outlook: Outlook) -> Iterator[Sentence]:
    cables, ivas, said = outlook.facts.cables, outlook.facts.adjustments, []
    for kind, verb in ((events.DERATED, "is derated"), (events.BACK, "is back")):
        for row in cables[cables["kind"] == kind].head(1).itertuples():
            limits = f"from {numbers.written(row.before)} to {mw(row.after)}"
            cable = _place(row.zones).replace("→", "↔") if row.bothWays else _place(row.zones)
            said.append(f"{cable} {verb} {limits}, {row.when}.")
    if len(cuts := ivas[ivas["change"] < 0]):
        said.append(f"IVAs cut {counted(len(cuts), 'constraint')}, by up to {mw(-cuts['change'].min())}.")
    if outlook.backups:
        said.append(f"The domain is a backup in {calendar.describe(outlook.backups)}.")
    if said:
        yield Sentence(" ".join(said))


def _binding(outlook: Outlook) -> Iterator[Sentence]:
    if outlook.estimate is None or outlook.estimate.cleared.prices.empty:
        return
    if outlook.expected.empty:
        yield Sentence("Estimate: no constraint binds.", is_estimate=True)
        return
    first, *others = outlook.expected.head(2).itertuples()
    price = f"{numbers.written(first.estimatedShadowPrice)} EUR/MWh"
    figures = f"binding for {in_hours(first.estimatedHours)} at about {price}"
    then = "".join(f"; then on {_name(row)}, for {in_hours(row.estimatedHours)}" for row in others)
    text = f"Estimate: most congestion rent falls on {_name(first)}, {figures}{then}."
    yield Sentence(text, _named(first, *others), is_estimate=True)


def _spreads(outlook: Outlook) -> Iterator[Sentence]:
    if outlook.estimate is None or outlook.estimate.cleared.prices.empty:
        return
    spreads = outlook.estimate.cleared.spreads
    after, before = spreads.mean(), outlook.facts.auctions.unchanged.spreads.loc[spreads.index].mean()
    moves = (after - before).abs().dropna()
    said: list[str] = []
    for pair in moves[moves >= _NOTABLE].nlargest(2).index:
        # Dearer less cheaper, on the day on which they lie further apart.
        sign = 1 if max(after[pair], before[pair], key=abs) > 0 else -1
        dear, cheap = pair[::-1] if sign > 0 else pair
        was, now = (numbers.written(sign * spread[pair], 1) for spread in (before, after))
        said.append(
            f"{dear} over {cheap} {'' if said else 'goes '}from {was} to {now}{'' if said else ' EUR/MWh'}"
        )
    if said:
        yield Sentence(f"Estimate: on average, {', and '.join(said)}.", is_estimate=True)
    elif len(moves):
        yield Sentence(
            f"Estimate: no mean spread between neighbours moves by {_NOTABLE} EUR/MWh.", is_estimate=True
        )


def _when(mtus: tuple, hours: float) -> str:
    runs = calendar.describe(mtus, most=2)
    if runs == "00:00–24:00":
        return "all day"
    return f"for {in_hours(hours)} ({runs})" if "," in runs else f"at {runs}"


def _name(row: Any) -> str:
    """With its place, unless the name tells that already."""
    text = shown_name_of(row).text
    if pd.isna(row.zones) or row.zones in text.replace(" → ", "-"):
        return text
    return f"{text} ({_place(row.zones)})"


def _place(place: str) -> str:
    """`SE2 → SE3`, `NO5` or `Estlink FI → EE`."""
    ends, _, link = place_label(place).removesuffix(")").partition(" (")
    return f"{link} {ends}".strip()


def _named(*rows: Any) -> tuple[tuple[str | None, str], ...]:
    return tuple((row.mrId if pd.notna(row.mrId) else None, row.cnecName) for row in rows)
