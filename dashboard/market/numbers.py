"""Numbers as they are written in sentences and labels, and as they are typed. Missing is a dash, never 0."""

import re
from contextlib import suppress
from decimal import ROUND_HALF_UP, Decimal, localcontext

import pandas as pd

from dashboard.market.errors import BadInput, quoted

MISSING = "–"
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([ ,.'])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?")


def written(value: float | None, decimals: int = 0, *, signed: bool = False) -> str:
    if value is None or pd.isna(value):
        return MISSING
    size = _rounded(abs(float(value)), decimals)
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


def parse_number(text: str, parameter: str) -> float:
    """With either minus sign, a decimal point or comma, and thousands apart: `−1 200,5`, `1,200.5`."""
    plain = " ".join(re.sub("[−–]", "-", text).split())
    plain = re.sub(r"^([+-]) ", r"\1", plain)
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", plain):
        # We write thousands so, and a Nordic keyboard decimals.
        whole, fraction = plain.replace(",", ""), float(plain.replace(",", "."))
        raise BadInput(parameter, f"{quoted(text)} can be read in two ways; write {whole} or {fraction:g}")
    with suppress(ValueError):
        return float(plain.replace(",", "."))
    if grouped := _GROUPED.fullmatch(plain):
        digits, separator, decimals = grouped.groups("0")
        return float(f"{digits.replace(separator, '')}.{decimals}")
    raise BadInput(parameter, f"{quoted(text)} is not a number")


def _rounded(size: float, decimals: int) -> str:
    """Halves go away from zero, as they do in the browser's grids."""
    exact = repr(size)
    if size < 1e9 and "e" not in exact and not exact.endswith("5"):  # no half, so any rounding will do
        return f"{size:,.{decimals}f}"
    with localcontext(rounding=ROUND_HALF_UP):
        return f"{Decimal(exact):,.{decimals}f}"


def _with_unit(number: str, unit: str) -> str:
    return number if number == MISSING else number + unit
