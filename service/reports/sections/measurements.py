"""The observations as they were given, beside what the fit makes of them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from pydantic import BaseModel

from service.datasets.schemas import Tube, tube_labels
from service.fitting.results.fit import Residual, TubeTypes
from service.paths import Path
from service.reports.blocks import Cell, Marked, Paragraph, Table
from service.reports.labels import Labels, path_of
from service.reports.numbers import common_place, number, to_place
from service.reports.sections.inputs import leaves, value_text

# More do not fit across a printed page.
MOST_COLUMNS = 11
# The numbers of a column can share their last decimal while the largest is within this factor of the smallest.
SHARED_DECIMALS = 300.0


class Columns(NamedTuple):
    """Some columns that belong together. Each maps an observation's index to its cell."""

    title: str
    by_heading: dict[str, dict[int, Cell]]


def how_to_read(labels: Labels) -> Paragraph:
    sentences = (
        f"{labels.point}s keep the sheet's labels where each has its own. Otherwise they are counted from 1, less any "
        "that were set aside."
        if labels.has_tubes
        else f"{labels.point}s are counted from 1, less any that were set aside, so a sheet's own numbers may differ.",
        labels.kind.of_measurements,
        "A residual is the measured value less the fitted one. A “!” marks a reading that disagrees with the fit.",
        "It still counted, unless its tube is marked “left out”." if labels.has_tubes else "It still counted.",
    )
    return Paragraph(" ".join(filter(None, sentences)))


def measurement_tables(
    observations: Sequence[BaseModel],
    residuals: Sequence[Residual],
    types: Sequence[TubeTypes],
    bad_tubes: Sequence[int],
    labels: Labels,
) -> list[Table]:
    """As few tables as the page's width allows."""
    by_series: dict[str, list[Residual]] = {}
    for row in residuals:
        by_series.setdefault(row.series, []).append(row)
    fitted = [_residuals(labels.heading(path_of(series)), rows) for series, rows in by_series.items()]
    if types:
        fitted.append(_types(types))
    if bad_tubes:
        fitted.append(Columns("", {"Remark": dict.fromkeys(bad_tubes, Marked("left out", "flag"))}))

    def is_among_the_fitted(path: Path, cells: dict[int, Cell]) -> bool:
        """Then it stands beside its fitted value, and need not be shown twice."""
        if path == ("winsor_type",):
            return bool(types)
        series = ".".join(labels.members[step] if isinstance(step, int) else step for step in path[:2])
        return labels.basis is None and len(by_series.get(series, [])) == len(cells)

    given = {
        path: Columns("", {labels.given_heading(path): cells})
        for path, cells in _given(observations).items()
        if not is_among_the_fitted(path, cells)
    }
    groups = list(given.values())
    tubes = [each for each in observations if isinstance(each, Tube)]
    names = tube_labels(tubes) or [str(point + 1) for point in range(len(observations))]
    if _width(groups + fitted) <= MOST_COLUMNS:
        return [_table(groups + fitted, names, labels)]
    salinity = [columns for path, columns in given.items() if path == ("salinity",)]
    parts = _in_page_widths(groups, []) + _in_page_widths(fitted, salinity)
    return [_table(part, names, labels) for part in parts]


def _given(observations: Sequence[BaseModel]) -> dict[Path, dict[int, Cell]]:
    columns: dict[Path, dict[int, Cell]] = {}
    for point, observation in enumerate(observations):
        for path, value in leaves(observation):
            columns.setdefault(path, {})[point] = value_text(path, value)
    columns.pop(("label",), None)
    if all(getattr(each, "weight", 1.0) == 1.0 for each in observations):
        columns.pop(("weight",), None)
    fields = [*(name for name in type(observations[0]).model_fields if name != "weight"), "weight"]
    ordered = sorted(columns, key=lambda path: (fields.index(str(path[0])), path[1:]))
    return {path: columns[path] for path in ordered}


def _residuals(title: str, rows: list[Residual]) -> Columns:
    sizes = [abs(row.observed) for row in rows if row.observed] or [1.0]
    shares_decimals = max(sizes) < SHARED_DECIMALS * min(sizes) and max(sizes) > 0.01
    place = common_place(sizes)

    def text(value: float, digits: int = 3) -> str:
        return to_place(value, place) if shares_decimals else number(value, digits)

    def residual(row: Residual) -> Cell:
        return Marked(f"{text(row.residual, 2)} !", "flag") if row.outlier else text(row.residual, 2)

    return Columns(
        title,
        {
            "Measured": {row.point: text(row.observed) for row in rows},
            "Fitted": {row.point: text(row.predicted) for row in rows},
            "Residual": {row.point: residual(row) for row in rows},
        },
    )


def _types(types: Sequence[TubeTypes]) -> Columns:
    return Columns(
        "Winsor type",
        {
            "Seen": {tube.point: tube.seen or "" for tube in types},
            "Fitted": {
                tube.point: tube.fitted if tube.agrees else Marked(f"{tube.fitted} !", "flag") for tube in types
            },
        },
    )


def _width(groups: list[Columns]) -> int:
    return sum(len(each.by_heading) for each in groups)


def _in_page_widths(groups: list[Columns], repeated: list[Columns]) -> list[list[Columns]]:
    """The tables are about equally wide, so that none has a lone column."""
    count = math.ceil(_width(groups) / (MOST_COLUMNS - _width(repeated)))
    parts: list[list[Columns]] = []
    for group in groups:
        has_its_share = bool(parts) and count * (_width(parts[-1]) - _width(repeated)) >= _width(groups)
        if not parts or has_its_share or _width([*parts[-1], group]) > MOST_COLUMNS:
            parts.append(list(repeated))
        parts[-1].append(group)
    return parts


def _table(groups: list[Columns], names: list[str], labels: Labels) -> Table:
    groups = [Columns("", {labels.point: dict(enumerate(names))}), *groups]
    columns = [cells for group in groups for cells in group.by_heading.values()]
    return Table(
        caption="",
        headings=[heading for group in groups for heading in group.by_heading],
        rows=[[cells.get(point, "") for cells in columns] for point in range(len(names))],
        text_columns=0,
        groups=[(each.title, len(each.by_heading)) for each in groups] if any(each.title for each in groups) else (),
    )
