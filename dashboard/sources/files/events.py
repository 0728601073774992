"""XML as a stream of events, in constant memory and with no entity expanded."""

from collections.abc import Iterable, Iterator
from typing import Generic, TypeVar
from xml.parsers import expat

from dashboard.market.errors import BadInput
from dashboard.sources.files import limits

T = TypeVar("T")
BLOCK = 1 << 16


class Listener(Generic[T]):
    """A subclass hears elements, and puts what it finds in `found`."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.found: list[T] = []
        self.text: list[str] = []
        self.parser = expat.ParserCreate()
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end
        self.parser.CharacterDataHandler = self.text.append
        self.parser.EntityDeclHandler = self._refuse_entity

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        """An element opens."""

    def end(self, tag: str) -> None:
        """An element closes."""

    def listen(self, blocks: Iterable[str] | Iterable[bytes]) -> Iterator[T]:
        try:
            for block in blocks:
                self.parser.Parse(block)
                if sum(map(len, self.text)) > limits.LINE_CHARACTERS:
                    raise self.refusal(f"a text passes the limit of {limits.LINE_CHARACTERS:,} characters")
                yield from self.found
                self.found.clear()
            self.parser.Parse(b"", True)
            yield from self.found
        except expat.ExpatError as error:
            raise self.refusal(f"the XML is damaged or cut short ({expat.ErrorString(error.code)})") from None

    def refusal(self, problem: str) -> BadInput:
        return BadInput(f"{self.name}, line {self.parser.CurrentLineNumber}", problem)

    def _refuse_entity(self, *_: object) -> None:
        raise self.refusal("the XML declares entities, which are not read")


def unprefixed(tag: str) -> str:
    return tag.rpartition(":")[2] if ":" in tag else tag
