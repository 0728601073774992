"""Finding a name from what is typed on any keyboard. `assets/names.js` does the same for lists of options."""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache

# Swedish and Finnish write ö and ä where Danish and Norwegian write ø and æ.
_SAME_LETTER = str.maketrans("öä", "øæ")
# What a typed letter finds. TSOs write names without their letters too, so it goes both ways.
_FINDS = {"o": "[oø]", "a": "[aåæ]", "ø": "(?:ø|oe?)", "å": "(?:å|aa?)", "æ": "(?:æ|ae?)"}
# The second letter of a two-letter spelling finds itself, or nothing after the letter that the two spell.
_SECOND = {"oe": "(?:e|(?<=ø))", "aa": "(?:[aåæ]|(?<=å))", "ae": "(?:e|(?<=æ))"}


def matcher(typed: str) -> Callable[..., bool]:
    """A test of one thing's texts: each typed word must be part of one of them, in any order and case.

    Ø, ö, å, ä and æ are also found by their bare letter and by their two-letter spelling.
    """
    words = [re.compile(_pattern(word)) for word in _folded(typed).split()]

    def matches(*texts: object) -> bool:
        whole = " ".join(_folded(text) for text in texts if isinstance(text, str))
        return all(word.search(whole) for word in words)

    return matches


def _pattern(word: str) -> str:
    pairs = zip(f" {word}", word, strict=False)
    return "".join(
        _SECOND.get(before + letter) or _FINDS.get(letter) or re.escape(letter) for before, letter in pairs
    )


@lru_cache(maxsize=16384)
def _folded(text: str) -> str:
    """In lower case, and with no accent but the ring of å."""
    letters = unicodedata.normalize("NFC", text).lower().translate(_SAME_LETTER)
    apart = unicodedata.normalize("NFD", letters).replace("a\u030a", "å")
    return re.sub("[\u0300-\u036f]", "", apart)
