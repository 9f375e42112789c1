import numpy as np
import pytest

from tests.support.calls import formulation, problem_of, volumes
from tests.support.decks import EXPORT, scan_volumes
from tests.support.server import ROOT

DECK = (ROOT / "examples/chem2d_phase.dat").read_text()


def run_deck(api, deck):
    return api.client.post("/v1/microemulsion/chem2d", content=deck)


def test_both_outputs_of_the_phase_program(api):
    result = run_deck(api, DECK).json()
    scan, table = result["volume_scan"], result["ternary_table"]
    assert [row["relative_salinity"] for row in scan] == pytest.approx(np.linspace(0.6, 1.4, 20))
    assert [volumes(row)[1] for row in scan[:4]] == pytest.approx(
        [0.540749144, 0.542284191, 0.544151303, 0.546471470], abs=6e-10
    )
    assert [row["relative_salinity"] for row in table[::36]] == pytest.approx([0.4, 0.76, 0.81, 1, 1.19, 1.26, 1.8])
    for row in table:
        kept = sum(phase["volume_fraction"] * phase["composition"]["surfactant"] for phase in row["phases"])
        assert kept == pytest.approx(row["feed"]["surfactant"], abs=1e-12)


@pytest.mark.parametrize(
    "deck",
    [
        DECK.replace("\n", "\r\n"),
        DECK.replace("   ", "\t"),
        DECK.replace("-1.0  -1.0  -1.0", "2*-1.,-.1d1 and a trailing remark"),
        DECK.replace("0.364E-02", "\n\n 3.64D-3"),
        DECK.replace("0.364E-02", "3.64-3"),
        DECK.encode("utf-16"),
    ],
    ids=range(6),
)
def test_a_deck_as_people_save_it_reads_the_same(api, deck):
    assert run_deck(api, deck).json() == run_deck(api, DECK).json()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.1 ", "O.1 ", "Line 5: expected a number for C3MAX1"),
        ("0.05, 0.95", "0.05,, 0.95", "Line 4: expected a number for C2PRC"),
        ("0.05, 0.95", "0.6, 0.95", "Line 4: Tie lines would cross"),
        ("-1.0  -1.0  -1.0", "-1 -2 -1", "Line 6: B1, B2 and B3 differ"),
        ("-1.0  -1.0  -1.0", "3*1", "Line 6: binodal_exponent"),
        ("3*1.0", "2*1.0", "the deck ends before"),
        ("0.8   1.2", "1.2 0.8", "Line 3"),
        ("\nPHASE", "\n PHASE", "columns 1-5"),
    ],
)
def test_a_broken_deck_is_told_where(api, old, new, message):
    assert message in problem_of(run_deck(api, DECK.replace(old, new)), 422)["detail"]


@pytest.mark.parametrize("model", [{}, {"binodal_exponent": -1.5, "tie_line_exponent": 0.8, "upper_salinity": 0.5}])
def test_a_chem2d_export_read_back_gives_the_same_flash(api, model):
    recipe, salinities = formulation("hand", model), np.linspace(0.1, 0.7, 23)
    exported = api.post(EXPORT, formulation=recipe, format="chem2d")
    read_back = recipe | {"model": run_deck(api, exported["text"]).json()["model"]}
    assert scan_volumes(api, read_back, salinities) == pytest.approx(scan_volumes(api, recipe, salinities), abs=1e-10)
    assert exported["hand"]["largest_volume_error"] < 1e-9


def test_the_reported_error_of_a_hand_match_is_the_real_one(api):
    match = api.post(EXPORT, formulation=formulation(), format="hand")["hand"]
    salinities = np.linspace(*match["salinity_range"], 7777)
    error = np.abs(
        scan_volumes(api, formulation() | {"model": match["model"]}, salinities)
        - scan_volumes(api, formulation(), salinities)
    )
    assert match["largest_volume_error"] == pytest.approx(error.max(), abs=0.005)
    assert error.mean() < 0.02
    assert match["model"]["optimum_salinity"] == pytest.approx(41000)


def test_a_csv_s_error_is_that_of_joining_its_rows(api):
    exported = api.post(EXPORT, formulation=formulation(), format="csv", sweep={"values": [50000, 30000, 41000]})
    nodes, salinities = [30000, 41000, 50000], np.linspace(30000, 50000, 1001)
    joined = [np.interp(salinities, nodes, column) for column in scan_volumes(api, formulation(), nodes).T]
    error = np.abs(np.transpose(joined) - scan_volumes(api, formulation(), salinities)).max()
    assert exported["table"]["largest_error"] == pytest.approx(error, abs=0.003)


@pytest.mark.parametrize("kind", ["utchem", "chem2d", "surfst", "surfstes", "csv"])
def test_a_name_cannot_break_a_deck(api, kind):
    def lines(name):
        recipe = formulation("hand", surfactants=[{"name": name, "wt_pct": 5, "density_g_per_ml": 1}])
        return api.post(EXPORT, formulation=recipe, format=kind, salinity=0.3)["text"].splitlines()

    changed = [
        ours for ours, plain in zip(lines("a\nPHASE\r\n/ -- *--\u2028 9"), lines("a"), strict=True) if ours != plain
    ]
    assert len(changed) == (kind != "csv") and not any("/" in line or "--" in line[2:] for line in changed)
