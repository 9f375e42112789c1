"""Floods on open-DARTS, run as a caller runs them: in its own environment, against a real server."""

import json
import subprocess

import numpy as np
import pytest
from PIL import Image

from tests.support.calls import formulation
from tests.support.server import ROOT

pytestmark = pytest.mark.flood

CHEMICALS = {"oil", "surfactant", "SBA", "brine", "salt"}


def assert_conserved(run):
    assert run.summary["imbalances"].keys() == CHEMICALS
    assert max(map(abs, run.summary["imbalances"].values())) < 1e-3


def recovery_at(run, pore_volumes):
    return np.interp(pore_volumes, run.curves["pore_volumes"], run.curves["recovery"])


def test_the_core_flood_cuts_no_step_and_conserves_each_chemical(darts):
    run = darts("core")
    assert run.summary["cut_time_steps"] == 0
    assert_conserved(run)
    # The same balance from the effluent alone: 0.3 pore volumes of a slug with 2 % surfactant and 4 % SBA went in.
    steps, remaining = np.diff(run.curves["pore_volumes"], prepend=0), run.summary["remaining_pore_volumes"]
    for name, supplied in (("oil", 0.3), ("surfactant", 0.006), ("SBA", 0.012)):
        assert steps @ run.curves[f"effluent_{name}"] + remaining[name] == pytest.approx(supplied, rel=1e-3)
    assert run.curves["effluent_salinity_ppm"].iloc[[0, -1]].tolist() == pytest.approx([49_200, 28_700], rel=0.01)
    assert run.progress.count("of the oil recovered") == 10
    assert Image.open(run.folder / "core.png").width > 1000


def test_the_pattern_flood_conserves_each_chemical_and_leaves_oil_unswept(darts):
    run = darts("pattern", "--cells", 10)
    assert_conserved(run)
    assert 0.4 < run.summary["recovery"] < 0.9
    assert Image.open(run.folder / "pattern.png").width > 1000


def test_with_no_surfactant_the_flood_is_buckley_and_leverett_s(darts):
    """Welge's construction, from the synthetic rock's Corey curves."""
    water = np.linspace(0.25, 0.7, 20_001)[1:]
    normalised = (water - 0.25) / 0.45
    water_mobility, oil_mobility = 0.25 * normalised**2 / 4.0, 0.9 * (1 - normalised) ** 2 / 3.0
    water_cut = water_mobility / (water_mobility + oil_mobility)
    front = np.argmax(water_cut / (water - 0.25))
    arrivals = 1 / np.gradient(water_cut, water)[front:-1]
    mean_water = water[front:-1] + (1 - water_cut[front:-1]) * arrivals
    times = np.array([0.2, 0.3, 0.5, 0.75, 1.0])
    expected = np.where(times < arrivals[0], times, np.interp(times, arrivals, mean_water) - 0.25) / 0.75

    run = darts("core", "--slug", 0, "--initial-oil", 0.75, "--cells", 150, "--pore-volumes", 1)
    assert recovery_at(run, times) == pytest.approx(expected, abs=0.005)
    breakthrough = run.curves["pore_volumes"][run.curves["effluent_brine"] > water_cut[front] / 2].iloc[0]
    assert breakthrough == pytest.approx(arrivals[0], abs=0.01)


@pytest.mark.parametrize(("residual", "trapping_parameter"), [(0.25, 0), (0.127, 6e4)])
def test_a_waterflood_leaves_residual_oil_where_it_is(darts, tmp_path, residual, trapping_parameter):
    """A straight curve and a thick brine would move any oil that the table left mobile."""
    oil = {"residual_saturation": residual, "exponent": 1, "trapping_parameter": trapping_parameter}
    (path := tmp_path / "settings.json").write_text(json.dumps({"flow": {"oil": oil}}), encoding="utf-8")
    run = darts("core", "--cells", 10, "--slug", 0, "--settings", path, "--time-step", 0.05)
    assert run.summary["cut_time_steps"] == 0
    # Only what the waterflood's own capillary number frees can come out.
    freed = 1 - 1 / (1 + trapping_parameter * 0.06 / 86400 * 4 / 50)
    assert run.summary["recovery"] < freed + 1e-4
    assert np.diff(run.curves["pore_volumes"]).max() == pytest.approx(0.05)
    assert "oil_density_g_per_ml" not in run.summary["request"]


@pytest.mark.parametrize(("cells", "salinity"), [(150, []), (100, ["--salinity", 32_000])])
def test_on_a_fine_grid_the_small_wrapper_agrees_to_two_points(darts, small_wrapper, cells, salinity):
    explicit, implicit = small_wrapper("--cells", cells, *salinity), darts("core", "--cells", cells, *salinity)
    assert len(explicit) == 10
    assert recovery_at(implicit, list(explicit)) == pytest.approx(list(explicit.values()), abs=0.02)


def test_the_rock_keeps_its_retention_unless_that_is_reversible(darts, tmp_path):
    """A pore volume has 4 volumes of quartz, so 0.2 mg/g is 2.12 mg/mL. A slug of 2 % fills 20/21 of that."""
    options = ["core", "--cells", 20, "--retention", 0.2, "--pore-volumes", 4]
    kept = darts(*options)
    assert_conserved(kept)
    produced = np.diff(kept.curves["pore_volumes"], prepend=0) @ kept.curves["effluent_surfactant"]
    assert 0.006 - produced == pytest.approx(0.00212 * 20 / 21, rel=0.03)
    (path := tmp_path / "settings.json").write_text(json.dumps({"adsorption": {"irreversible": False}}), "utf-8")
    assert darts(*options, "--settings", path).summary["remaining_pore_volumes"]["surfactant"] < 0.00212 / 3


def test_at_constant_salinity_recovery_peaks_inside_the_type_iii_window(darts, api):
    window = api.post("microemulsion/flash", formulation_id="Mu 2017 formulation 1", salinity=41_000)["type_iii_range"]
    recovery = {
        ppm: darts("core", "--cells", 25, "--salinity", ppm).summary["recovery"]
        for ppm in (20_000, 33_000, 41_000, 50_000, 120_000)
    }
    assert 33_000 < window["lower"] < max(recovery, key=recovery.get) < window["upper"] < 50_000
    assert max(recovery[20_000], recovery[120_000]) < recovery[41_000] / 3


def test_settings_change_the_formulation_and_the_rock(darts, tmp_path):
    """Hand's model with no co-solvent and in another unit of salinity, in a rock that adsorbs nothing."""
    settings = {"formulation": formulation("hand"), "adsorption": None, "flow": {"oil": {"residual_saturation": 0.35}}}
    (path := tmp_path / "settings.json").write_text(json.dumps(settings), encoding="utf-8-sig")
    run = darts("core", "--cells", 20, "--settings", path)
    assert max(map(abs, run.summary["imbalances"].values())) < 1e-3
    assert run.summary["recovery"] + run.summary["remaining_pore_volumes"]["oil"] / 0.35 == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--formulation", "nothing"], "nothing"),
        (["--salinity", "1e7"], "salinity"),
        (["--slug", "3"], "slug of 3"),
        (["--settings", "fixed.json"], "capillary_number"),
    ],
)
def test_a_mistake_gets_one_line_that_names_it(command, server, tmp_path, options, cause):
    (tmp_path / "fixed.json").write_text(json.dumps({"flow": {"capillary_number": 1e-3}}), encoding="utf-8")
    done = subprocess.run(
        [command, "core", "--url", server.url, *options], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 1 and cause in done.stderr and len(done.stderr.splitlines()) == 1


def test_in_a_model_of_one_s_own_the_phases_settle_by_their_densities(command, server):
    script = [command.with_name("python"), ROOT / "examples/darts_column.py", server.url]
    printed = subprocess.run(script, capture_output=True, text=True, check=True).stdout
    _, pressure, oil, surfactant = np.loadtxt(printed.splitlines()[-20:]).T
    # Oil on top, brine below, and between them a microemulsion with twelve volumes of oil to one of surfactant.
    assert oil[0] > 0.95 and oil[-1] < 0.02 and surfactant[[0, -1]].max() < 0.002
    assert oil[9] / surfactant[9] == pytest.approx(12, rel=0.1)
    # The weight of 0.3 m of the oil, and of brine, in bar.
    assert pressure[[3, -1]] - pressure[[0, -4]] == pytest.approx(0.3 * 0.0981 * np.array([0.80, 1.02]), rel=0.02)
