"""Write docs/validation/: a CSV file for each published table, with Winsor's value beside each of the paper's."""

import csv
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from benchmarks import published as p
from models.arrays import Floats
from service.context import Context
from service.settings import Settings
from service.startup.seed import prepare_store
from solvers.fitting.validation import statistics

# Mu 2017, Table 3: interfacial alcohol in wt%, and ξ* in Å with and without partitioning.
THESIS = np.array(
    [(0.323, 254.6, 57), (1.231, 157, 50), (0.311, 459.2, 100), (0.045, 395.1, 252.7), (0.084, 488.5, 269.1)]
)
# Hosseini and Mohammadi 2020, Table 10, with the feeds that each model's table was made from.
ERRORS = {
    "uniquac": ("hosseini2020_uniquac", False, (62.2, 0.8, 7.5, 5.3)),
    "uniquac_debye_huckel": ("hosseini2020_uniquac_debye_huckel", False, (62.6, 0.8, 7.2, 4.2)),
    "nrtl_debye_huckel": ("riazi2009_nrtl_debye_huckel", True, (154.5, 0.8, 1.0, 27.9)),
}
SPLIT = (*(f"microemulsion_{name}" for name in p.TERNARY), "oil_phase")
MOL_PCT = [f"{name}_mol_pct" for name in SPLIT]
FOLDER = Path(__file__).parents[1] / "docs" / "validation"


@dataclass(frozen=True)
class Table:
    file_name: str
    headings: list[str]
    labels: list[str]
    values: Floats


def beside(name: str, columns: Sequence[str], theirs: Floats, ours: Floats, labels: Iterable[str] = ()) -> Table:
    """Rows without labels are numbered from 1, as in the papers."""
    headings = ["row", *(f"{source}_{column}" for column in columns for source in ("published", "winsor"))]
    values = np.stack([theirs, ours], axis=-1).reshape(len(ours), 2 * len(columns))
    return Table(f"{name}.csv", headings, list(labels) or [str(row + 1) for row in range(len(ours))], values)


def mu_tables(context: Context) -> Iterator[Table]:
    columns = ("alcohol_in_film_wt_pct", "characteristic_length_angstrom", "length_with_all_alcohol_in_film_angstrom")
    found = np.array([p.thesis_table_3(number, context) for number in range(1, 6)])
    yield beside("mu2017_table_3", columns, THESIS, found)


def hosseini_tables() -> Iterator[Table]:
    splits = {name: p.local_splits(preset, p.feeds(rebuilt)).mol_pct for name, (preset, rebuilt, _) in ERRORS.items()}
    for name, prefix in (("uniquac", "uniquac_"), ("uniquac_debye_huckel", "uniquac_dh_")):
        yield beside(f"hosseini2020_table_9_{name}", MOL_PCT, p.mol_pct(p.HOSSEINI, prefix), splits[name])

    printed = np.array([errors for *_, errors in ERRORS.values()])
    found = np.array([p.aad(each, p.mol_pct(p.MEASURED)) for each in splits.values()])
    yield beside("hosseini2020_table_10", [f"{name}_aad_pct" for name in SPLIT], printed, found, ERRORS)


def riazi_tables() -> Iterator[Table]:
    found = p.local_splits("riazi2009_nrtl_debye_huckel", p.feeds(rebuilt=True)).mol_pct
    yield beside("riazi2009_table_3_nrtl_debye_huckel", MOL_PCT, p.mol_pct(p.RIAZI, "nrtl_"), found)

    columns = [f"{state}_microemulsion_surfactant_wt_pct" for state in ("dissociated", "undissociated")]
    found = np.column_stack([p.surfactant_wt_pct(dissociation) for dissociation in (1.0, 0.0)])
    yield beside("riazi2009_table_4_nrtl_debye_huckel", columns, p.columns(p.RIAZI, "nrtl_{}", columns), found)

    columns = [*(f"{name}_in_oil_phase_vol_pct" for name in p.TERNARY), "oil_phase_vol_pct"]
    printed = p.columns(p.RIAZI, "pr_{}", columns)
    yield beside("riazi2009_table_7_peng_robinson", columns, printed, p.peng_robinson_vol_pct())

    columns = [f"microemulsion_{name}_mole_fraction" for name in (*p.TERNARY, "alcohol")]
    printed = p.columns(p.COSURFACTANT, "pr_{}", columns)
    salts = [f"{salt:g} wt% salt" for salt in p.COSURFACTANT["salt_wt_pct"]]
    yield beside("riazi2009_table_12_peng_robinson", columns, printed, p.cosurfactant_splits().aqueous, salts)


def shang_tables() -> Iterator[Table]:
    tensions, decreases = p.co2_tensions()
    fit = statistics(p.TENSIONS["ift_mn_per_m"], tensions)
    printed, found = np.array([(0.9948, 0.15, 2.49)]), np.array([(fit.r_squared, fit.rmse, fit.aad_pct)])
    yield beside("shang2017_table_2", ("r_squared", "rmse_mn_per_m", "aad_pct"), printed, found, ["150 points"])

    cells = [f"C{n:g} at {t:g} C with {y:g} ethanol" for n, t, y, _ in zip(*p.DECREASES.values(), strict=True)]
    yield beside("shang2017_table_6", ["mean_decrease_pct"], p.DECREASES["aadr_percent"], decreases, cells)


def tables() -> list[Table]:
    with tempfile.TemporaryDirectory() as folder:
        context = Context(Settings(database_url=f"sqlite:///{folder}/winsor.db"))
        prepare_store(context.database)
        return [*mu_tables(context), *hosseini_tables(), *riazi_tables(), *shang_tables()]


def write(table: Table) -> None:
    with (FOLDER / table.file_name).open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(table.headings)
        for label, row in zip(table.labels, table.values, strict=True):
            writer.writerow([label, *(f"{value:.6g}" for value in row)])


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for each in tables():
        write(each)
