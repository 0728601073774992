"""Files that are replaced whole or not at all."""

import os
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_ABANDONED_AFTER = 3600


@contextmanager
def replacing(target: Path, *, durable: bool = True) -> Iterator[Path]:
    """A draft to write, which takes the place of `target` only if the block succeeds."""
    target.parent.mkdir(parents=True, exist_ok=True)
    # Spark, Trino and pyarrow pass over names that start with a dot.
    draft = target.with_name(f".{target.stem}.{uuid.uuid4().hex}.draft")
    try:
        yield draft
        if durable:
            with draft.open("r+b") as written:
                os.fsync(written.fileno())
        _replace(draft, target)
    finally:
        draft.unlink(missing_ok=True)


def remove_drafts(folder: Path, older_than: float = _ABANDONED_AFTER) -> None:
    """Clear what a killed writer left."""
    for draft in folder.glob(".*.draft"):
        if time.time() - draft.stat().st_mtime >= older_than:
            draft.unlink(missing_ok=True)


def _replace(draft: Path, target: Path) -> None:
    # Windows refuses while a reader has the target open.
    for pause in (0.05, 0.2, 1.0, 3.0):
        try:
            draft.replace(target)
            return
        except PermissionError:
            time.sleep(pause)
    draft.replace(target)
