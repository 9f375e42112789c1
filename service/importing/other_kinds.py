"""A sheet that cannot be read as what was asked for may be of another kind."""

from service.errors import InvalidInput
from service.importing.brines import brine_vocabulary
from service.importing.tie_lines.headings import TieLineVocabulary
from service.importing.vocabularies import vocabulary_of
from service.sheets.meanings import Meanings, Taught
from service.sheets.reading_log import NeedsAnswer, question
from service.sheets.tables.blocks import tables_down
from service.sheets.tables.heading_lines import MAX_TITLE_LINES, score
from service.sheets.tables.headings import HeadingReader
from service.sheets.tables.table import Table
from service.sheets.vocabulary import Vocabulary

_KINDS = {
    "salinity_scan": "a salinity scan",
    "tie_lines": "tie lines",
    "co2_tension": "tensions against carbon dioxide",
    "binodal": "points on a binodal",
    "optimum_trend": "optimum salinities",
}


def refuse_another_kind(table: Table, kind: str) -> None:
    """`table` is the nearest to one of that `kind`, and lacks a column. Another kind must know more of its headings."""

    def known_to(vocabulary: Vocabulary) -> int:
        found = tables_down(
            table.grid, table.grid.lines[:MAX_TITLE_LINES], HeadingReader(Meanings(vocabulary, Taught()))
        )
        return score(found[0].columns) if found else 0

    scores = {other: known_to(vocabulary_for(other)) for other in _KINDS if other != kind}
    best = max(scores, key=lambda other: scores[other])
    of_brines = known_to(brine_vocabulary())
    if max(scores[best], of_brines) <= score(table.columns):
        return
    seen = f"The headings, {', '.join(column.name for column in table.columns[:12])}, seem to be those of"
    if of_brines > scores[best]:
        raise InvalidInput(f"{seen} brine analyses. Send the file to /v1/brine/sheet.")
    cells = table.heading[0].distinct
    raise NeedsAnswer(
        question(
            "column_missing", f"{seen} {_KINDS[best]}.", "type", {best: _KINDS[best]}, cells, f"Set type to {best}."
        )
    )


def vocabulary_for(kind: str) -> Vocabulary:
    return TieLineVocabulary() if kind == "tie_lines" else vocabulary_of(kind)
