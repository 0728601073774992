"""What a page shows as banners reaches a script as warnings."""

import warnings
from collections.abc import Iterable


class DataWarning(UserWarning):
    """The rows have gaps, are only a selection, or may be out of date."""


class EstimateWarning(UserWarning):
    """The figures are estimated, not published."""


def warn(texts: Iterable[str], category: type[Warning] = DataWarning) -> None:
    """For a method of `Market` to call: the warning points at that method's caller."""
    for text in texts:
        warnings.warn(text, category, stacklevel=3)
