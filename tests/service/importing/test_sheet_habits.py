"""Random scans, laid out in random combinations of habits, read back exactly or get a question."""

from random import Random

from openpyxl.utils import range_boundaries

from tests.support.lab_habits import UNITS, random_habits, random_scans, write
from tests.support.sheets import dumped, read, scans_of

SHEETS = 250


def filled_cells(pages):
    return {
        (name, row, column)
        for name, page in pages.items()
        for row, values in enumerate(page, start=1)
        for column, value in enumerate(values, start=1)
        if value is not None
    }


def reported_cells(report):
    for run in report.cells:
        column, top, _, bottom = range_boundaries(run.cells)
        yield from ((run.sheet or "Data", row, column) for row in range(top, bottom + 1))


def is_read_back(seed):
    rng = Random(seed)
    habits = random_habits(rng)
    scans = random_scans(rng, habits)
    content, pages = write(scans, habits)
    result = read(content, on_question="report")
    assert filled_cells(pages) <= set(reported_cells(result.report)), (seed, habits)
    if result.data is None:
        assert result.report.questions[0].blocking
        return False
    found = scans_of(result.data)
    assert [dumped(scan.observations) for scan in found] == scans, (seed, habits)
    assert result.data.salinity_unit == UNITS[habits.unit][0]
    assert {scan.temperature_c for scan in found} == {60 if habits.has_preamble else None}, (seed, habits)
    return True


def test_scans_read_back_exactly_or_get_a_question():
    # Asking about everything would be no use either.
    assert sum(map(is_read_back, range(SHEETS))) >= 0.95 * SHEETS
