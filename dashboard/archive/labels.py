"""The desk's own marks on constraints, by mRID: stars and aliases. All viewers share them."""

import json
from dataclasses import dataclass, field
from typing import Any

from filelock import FileLock

from dashboard.archive.files import replacing
from dashboard.archive.store import Store, writing
from dashboard.market.cnec_names import ShownName, shown_name_of, text_of
from dashboard.market.errors import ArchiveError, BadInput

LONGEST_ALIAS = 80


@dataclass(frozen=True)
class Labels:
    stars: list[str] = field(default_factory=list)
    aliases: dict[str, str] = field(default_factory=dict)

    def name(self, mrid: str | None, published: str) -> str:
        """A constraint's alias, or else its name as published."""
        return self.aliases.get(mrid or "", published)

    def shown(self, row: Any) -> ShownName:
        """What to call a constraint on screen. `row` is as for `shown_name_of`, with `mrId` or `key`."""
        return shown_name_of(row, self.aliases.get(text_of(row, "mrId") or text_of(row, "key"), ""))


def read_labels(store: Store) -> Labels:
    path = store.folder / "_labels.json"
    try:
        return Labels(**json.loads(path.read_bytes()))
    except (FileNotFoundError, NotADirectoryError):
        return Labels()
    except (OSError, ValueError, TypeError) as error:
        raise ArchiveError(f"the stars and aliases in {path} cannot be read: {error}") from None


def set_label(store: Store, mrid: str, *, starred: bool | None = None, alias: str | None = None) -> None:
    """Change what is given; an empty alias removes it."""
    if alias and len(alias) > LONGEST_ALIAS:
        raise BadInput("alias", f"has {len(alias)} characters; the limit is {LONGEST_ALIAS}")
    with writing(store.folder), FileLock(store.state / "labels.lock"):
        held = read_labels(store)
        stars = held.stars if starred is None else [m for m in held.stars if m != mrid]
        if starred:
            stars.append(mrid)
        aliases = held.aliases if alias is None else held.aliases | {mrid: alias.strip()}
        with replacing(store.folder / "_labels.json") as draft:
            draft.write_text(json.dumps({"stars": stars, "aliases": {m: a for m, a in aliases.items() if a}}))
    store.announce_change()
