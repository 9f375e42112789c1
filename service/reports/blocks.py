"""What a report is made of. The template has a macro for each kind of block, and escapes all their text."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple, TypeAlias

# `estimate` was not known, `start` is where the search began, `doubt` was not determined, and `flag` needs a look.
Mark: TypeAlias = Literal["estimate", "start", "doubt", "flag"]


class Marked(NamedTuple):
    text: str
    mark: Mark


Cell: TypeAlias = str | Marked


class Table(NamedTuple):
    """The first `text_columns` hold words, and the rest numbers. Each of `groups` heads that many columns."""

    caption: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    text_columns: int = 1
    groups: Sequence[tuple[str, int]] = ()
    ends_in_words: bool = False


class Facts(NamedTuple):
    caption: str
    rows: Sequence[tuple[str, Cell]]


class Paragraph(NamedTuple):
    text: str


class Bullets(NamedTuple):
    caption: str
    items: Sequence[str]
    is_folded: bool = False


class Figure(NamedTuple):
    """Text may stand beside one that is not wide."""

    svg: str
    caption: str
    is_wide: bool


class Listing(NamedTuple):
    """Text to copy as it is."""

    caption: str
    text: str
    anchor: str = ""


class SideBySide(NamedTuple):
    """Lists of facts that share the page's width where they are narrow enough."""

    blocks: Sequence[Facts]


Block: TypeAlias = Table | Facts | Paragraph | Bullets | Figure | Listing | SideBySide


class Section(NamedTuple):
    title: str
    blocks: Sequence[Block]


def table_of(caption: str, records: Sequence[Mapping[str, Cell]], note: str = "", text_columns: int = 1) -> Table:
    """Each record maps headings to cells. A column that is empty throughout is left out."""
    every = list(dict.fromkeys(heading for record in records for heading in record))
    headings = [heading for heading in every if any(record.get(heading) for record in records)]
    rows = [[record.get(heading, "") for heading in headings] for record in records]
    return Table(caption, headings, rows, note, len(set(every[:text_columns]) & set(headings)))
