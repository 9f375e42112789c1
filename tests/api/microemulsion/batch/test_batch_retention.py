"""Retention in mg/g, irreversible adsorption, and a film that outlasts its surfactant."""

import numpy as np
import pyarrow as pa
import pytest

from service.microemulsion.batch.run import batch
from service.microemulsion.batch.schemas import BatchOptions
from tests.support.calls import PHASES, case, codes, formulation
from tests.support.floods import ADSORPTION, of_each_phase

BATCH, MOST = "microemulsion/batch", "most_adsorbed_surfactant"
DENSITY = 1.25
RECIPE = formulation(cosolvents=[])
RECIPE["surfactants"] = [each | {"density_g_per_ml": DENSITY} for each in RECIPE["surfactants"]]
ROCK = {"retention_mg_per_g": 0.3, "porosity": 0.25, "rock_density_g_per_ml": 2.7, "affinity": 2000}
KEPT = ROCK | {"irreversible": True}
# A millilitre of pores comes with three of grains.
GRAMS_OF_ROCK = 3 * 2.7


def flashed(context, adsorption, columns, derivatives=(), **cells):
    options = BatchOptions(formulation=RECIPE, adsorption=adsorption, columns=columns, derivatives=list(derivatives))
    size = len(cells["surfactant"])
    return batch(options, {"oil": np.zeros(size), "salinity": np.full(size, 3e4)} | cells, context).cells


def test_a_bottle_test_gives_back_the_retention(context):
    """As a lab finds it: the milligrams that the solution has lost, over the grams of rock."""
    added = np.array([0.0, 0.001, 0.01, 0.2])
    columns = ["adsorbed_surfactant_mg_per_g", "microemulsion.surfactant", "microemulsion.brine"]
    reported, surfactant, brine = flashed(context, ROCK, columns, surfactant=added).values()
    per_brine = surfactant / np.maximum(brine, 1e-9)
    lost_mg = 1000 * DENSITY * (added - per_brine * (1 - added))
    assert reported == pytest.approx(lost_mg / GRAMS_OF_ROCK)
    assert reported == pytest.approx(0.3 * 2000 * per_brine / (1 + 2000 * per_brine))
    assert reported[-1] == pytest.approx(0.3, rel=0.003)


@pytest.mark.parametrize(("adsorption", "share_kept"), [(KEPT, 20 / 21), (ROCK, 0)])
def test_what_a_core_s_effluent_lacks_is_what_its_rock_kept(context, adsorption, share_kept):
    """A pore volume of a 1 % slug, and then water, through three cells."""
    total, most, lacking, step = np.zeros(3), np.zeros(3), 0.0, 0.2
    columns = ["adsorbed_surfactant", "adsorbed_surfactant_mg_per_g", *PHASES, *of_each_phase("surfactant")]
    for inlet in [0.01] * 50 + [0.0] * 250:
        found = flashed(context, adsorption, columns, surfactant=total, **({MOST: most} if share_kept else {}))
        most = np.maximum(most, found["adsorbed_surfactant"])
        flowing = sum(found[phase] * found[f"{phase}.surfactant"] for phase in PHASES)
        total = total - 3 * step * np.diff(flowing, prepend=inlet)
        lacking += step * (inlet - flowing[-1])
    assert 1000 * DENSITY * lacking / GRAMS_OF_ROCK == pytest.approx(0.3 * share_kept, abs=0.001)
    assert found["adsorbed_surfactant_mg_per_g"] == pytest.approx(0.3 * share_kept, abs=0.001)


def test_the_rock_holds_no_more_than_the_cell_has_and_derivatives_follow_each_branch(context):
    """Still adsorbing, held above the isotherm, and holding all that there is."""
    cells = {"surfactant": np.array([0.01, 0.002, 0.001]), MOST: np.array([0.0005, 0.0018, 0.0018])}
    columns = ["adsorbed_surfactant", "adsorbed_surfactant_mg_per_g", "microemulsion"]
    cells["oil"] = np.full(3, 0.3)
    found = flashed(context, KEPT, columns, ["surfactant", MOST], **{name: pa.array(cells[name]) for name in cells})
    assert found["adsorbed_surfactant"][1:] == pytest.approx([0.0018, 0.001])
    for name in ("surfactant", MOST):
        up, down = (flashed(context, KEPT, columns, **cells | {name: cells[name] + step}) for step in (1e-8, -1e-8))
        for column in columns:
            expected = (up[column] - down[column]) / 2e-8
            assert found[f"d({column})/d({name})"] == pytest.approx(expected, rel=1e-5, abs=1e-6)


@pytest.mark.parametrize(
    ("adsorption", "more", "cause"),
    [
        (KEPT, {}, "needs the column most_adsorbed_surfactant"),
        (ROCK, {MOST: [0]}, "irreversible"),
        (KEPT, {MOST: [-0.1]}, "from 0 to 1"),
        ({"retention_mg_per_g": 0.3}, {}, "porosity"),
        (ADSORPTION, {}, "porosity"),
        (ROCK | {"initial_slope": 1}, {}, "takes the place of"),
        ({"affinity": 10}, {}, "or else initial_slope"),
    ],
)
def test_what_is_missing_or_doubled_is_named(api, adsorption, more, cause):
    cells = {"oil": [0.3], "surfactant": [0.01], "salinity": [3e4]} | more
    request = {"formulation": RECIPE, "adsorption": adsorption, "columns": ["adsorbed_surfactant_mg_per_g"]}
    assert cause in api.refused(BATCH, cells=cells, **request)["detail"]


@pytest.mark.parametrize(("alcohol", "jumps"), [(0.1, True), (0.092, True), (0.088, False), (0.02, False)])
def test_prouvost_s_jump_is_warned_of_just_where_it_is(api, alcohol, jumps):
    """At m = 1/k_m, the brine holds λ = 0.1078 and the oil γ = 0.0855, which is 0.0913 of this cell."""
    route, request = case("batch/prouvost_jump")
    result = api.post(route, **request | {"cells": request["cells"] | {"SBA": [alcohol] * 2}})
    assert (result["cells"]["microemulsion"][1] > 1e-4) == jumps == ("discontinuous" in codes(result))
