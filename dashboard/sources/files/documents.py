"""XML: our own, and any other in which a row is an element with a `dateTimeUtc` in it."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain

import orjson

from dashboard.formats.markup import restored, restored_name
from dashboard.market.errors import BadInput
from dashboard.sources.files import events, grid
from dashboard.sources.files.decoding import TextFile
from dashboard.sources.files.headings import is_time_heading, may_be_time_heading, plain_name
from dashboard.sources.files.sheet import Batch, Sheet

_Content = list[tuple[str, object]]  # an element's children: a text, a null, or more children
_Record = tuple[int, dict[str, str | None]]
_DEEPEST = 32


def read_xml(file: TextFile) -> Sheet:
    is_time = is_time_heading if next(_Rows(file, is_time_heading).records(), None) else may_be_time_heading
    opening = _Rows(file, is_time)
    next(opening.records(), None)
    declared = (column.rpartition(":") for column in opening.about.get("columns", "").split())
    kinds = {tag: kind for tag, _, kind in declared}
    tags = list(kinds or dict.fromkeys(tag for _, record in _Rows(file, is_time).records() for tag in record))
    if not tags:
        raise BadInput(file.name, "no element holds a dateTimeUtc, so this is not one of JAO's tables")

    def rows() -> Iterator[grid.Row]:
        for line, record in _Rows(file, is_time).records():
            cells = [record.pop(tag, None) for tag in tags]
            if record:
                problem = f"<{next(iter(record))}> is not among the columns that the file declares"
                raise BadInput(f"{file.name}, line {line}", problem)
            yield line, cells

    def batches() -> Iterator[Batch]:
        return grid.in_batches(rows())

    named = {restored_name(tag): kind for tag, kind in kinds.items()}
    headings = [restored_name(tag) for tag in tags]
    return Sheet(
        file.name, headings, batches, "line", None, opening.about, named, frozenset(named), untyped=True
    )


class _Rows(events.Listener[_Record]):
    def __init__(self, file: TextFile, is_time: Callable[[str], bool]) -> None:
        super().__init__(file.name)
        self.about: dict[str, str] = {}
        self._file, self._is_time = file, is_time
        self._open: list[tuple[int, dict[str, str], _Content]] = []
        self._row_tag = "row"

    def records(self) -> Iterator[_Record]:
        with self._file.open() as text:
            blocks = iter(partial(text.read, events.BLOCK), "")
            yield from self.listen(chain([next(blocks).lstrip()], blocks))

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if not self._open:
            self.about = attributes
        elif len(self._open) > _DEEPEST:
            raise self.refusal(f"elements are nested more than {_DEEPEST} deep")
        self._open.append((self.parser.CurrentLineNumber, attributes, []))
        self.text.clear()

    def end(self, tag: str) -> None:
        line, attributes, children = self._open.pop()
        value: object = children or restored("".join(self.text))
        self.text.clear()
        if children or attributes:
            children += [(name, text) for name, text in attributes.items() if not _is_markup(name)]
            if self._is_row(tag, children):
                self.found.append((line, self._record(children)))
                return
            is_nil = any(name.endswith(":nil") and text == "true" for name, text in attributes.items())
            value = None if is_nil else value or children or ""
        if self._open:
            self._open[-1][2].append((events.unprefixed(tag), value))

    def _is_row(self, tag: str, children: _Content) -> bool:
        """Rows are known by their tag, so that one without a time is faulty and not passed over."""
        if tag != self._row_tag and any(self._is_time(name) for name, _ in children):
            self._row_tag = tag
        return tag == self._row_tag

    def _record(self, children: _Content) -> dict[str, str | None]:
        record = {tag: _as_json(tag, v) if isinstance(v, list) else v for tag, v in children}
        if len(record) < len(children):
            raise self.refusal("a row holds the same element twice")
        return record  # type: ignore[return-value]


def _is_markup(attribute: str) -> bool:
    return ":" in attribute or attribute == "xmlns"


def _as_json(tag: str, children: _Content) -> str:
    return orjson.dumps(_nested(children, is_list=plain_name(tag) == "contingencies")).decode()


def _nested(content: object, is_list: bool = False) -> object:
    if not isinstance(content, list):
        return content
    if is_list or len(dict(content)) < len(content):
        return [_nested(inner) for _, inner in content]
    return {tag: _nested(inner) for tag, inner in content}
