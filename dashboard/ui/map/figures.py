"""Numbers as a map writes them."""

import pandas as pd


def plain(value: float | None, decimals: int = 0) -> str:
    if value is None or pd.isna(value):
        return "–"
    return f"{value:z,.{decimals}f}".replace("-", "−")


def signed(value: float | None, decimals: int = 0) -> str:
    return ("+" if value is not None and round(value, decimals) > 0 else "") + plain(value, decimals)
