"""Numbers as they are written in sentences and labels. Missing is a dash, never 0."""

from decimal import ROUND_HALF_UP, Decimal, localcontext

import pandas as pd

MISSING = "–"


def written(value: float | None, decimals: int = 0, *, signed: bool = False) -> str:
    if value is None or pd.isna(value):
        return MISSING
    # Halves go away from zero, as they do in the browser's grids.
    with localcontext(rounding=ROUND_HALF_UP):
        size = f"{Decimal(repr(abs(float(value)))):,.{decimals}f}"
    if not size.strip("0."):
        return size
    if value < 0:
        return f"−{size}"
    return f"+{size}" if signed else size


def mw(value: float | None, *, signed: bool = False) -> str:
    return _with_unit(written(value, signed=signed), " MW")


def price(value: float | None, *, signed: bool = False) -> str:
    return _with_unit(written(value, 2, signed=signed), " EUR/MWh")


def euros(amount: float | None, *, unit: bool = True) -> str:
    """`987,000 EUR`, or `9.87M EUR`. Leave out the `unit` where a heading gives it."""
    number = f"{written(amount / 1e6, 2)}M" if amount and abs(amount) >= 1e6 else written(amount)
    return _with_unit(number, " EUR" if unit else "")


def in_hours(hours: float) -> str:
    return f"{hours:,.2f}".rstrip("0").rstrip(".") + " h"


def percent(share: float | None, decimals: int = 0) -> str:
    """`share` is a fraction of 1."""
    return _with_unit(written(None if share is None else share * 100, decimals), "%")


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def _with_unit(number: str, unit: str) -> str:
    return number if number == MISSING else number + unit
