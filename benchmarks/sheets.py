"""How the time to read a sheet grows with its rows. The sheets are synthetic, and each tube is read on two dates."""

import csv
import gc
import io
import time
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from functools import partial

from openpyxl import Workbook

from benchmarks.report import Row, at_most, best_times
from service.datasets.schemas import observation_count
from service.importing.datasets import PreviewOptions, preview
from service.settings import Settings

FEW, MANY = 490, 4900
TUBES_IN_A_SCAN = 35
Table = list[list[object]]


def _table(rows: int, date_format: str | None, has_scans: bool) -> Table:
    """Every date differs, so that nothing is gained by remembering one."""
    table: Table = [["Scan", "Date", "Salinity (ppm)", "Oil ratio", "Water ratio", "Remarks"]]
    for row in range(rows):
        tube, moment = row // 2, datetime(2010, 1, 1) + timedelta(days=row)
        scan = f"S{tube // TUBES_IN_A_SCAN}" if has_scans else "S"
        date = moment.strftime(date_format) if date_format else moment
        table.append([scan, date, 10_000 + 10 * tube, 1 + row / 200, 30 - row / 200, "no gel"])
    return table


def _csv(table: Table) -> bytes:
    out = io.StringIO()
    csv.writer(out).writerows(table)
    return out.getvalue().encode()


def _xlsx(table: Table) -> bytes:
    book, out = Workbook(), io.BytesIO()
    for row in table:
        book.worksheets[0].append(row)
    book.save(out)
    return out.getvalue()


def _read_many_rows(content: bytes, rows: int, settings: Settings) -> None:
    """A small sheet is read ten times, so that both tasks last as long and meet as much of the machine's noise."""
    for _ in range(MANY // rows):
        data = preview(content, PreviewOptions(), settings).data
        assert data is not None and observation_count(data) == rows // 2


def run() -> Iterator[Row]:
    # As the server does at start-up, so that collections do not walk the compiler's objects.
    gc.freeze()
    cases: list[tuple[str, Callable[[Table], bytes], str | None, bool]] = [
        ("CSV, dates as 2026-01-31", _csv, "%Y-%m-%d", False),
        ("CSV, dates as 31/01/2026 09:30", _csv, "%d/%m/%Y %H:%M", False),
        ("CSV, a campaign, dates as 31 Jan 2026", _csv, "%d %b %Y", True),
        ("xlsx, date cells", _xlsx, None, False),
    ]
    for name, write, date_format, has_scans in cases:
        tasks = [partial(_read_many_rows, write(_table(n, date_format, has_scans)), n, Settings()) for n in (FEW, MANY)]
        ten_of_few, many = best_times(*tasks, rounds=4, clock=time.process_time)
        few = ten_of_few * FEW / MANY
        yield at_most(f"{name}: ten times the rows", many / few, 12, f"{1e3 * many:.0f} ms for {MANY:,} rows")
