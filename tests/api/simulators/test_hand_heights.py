"""Hand's heights against the co-solvent in the film. The formulation is synthetic."""

import numpy as np
import pytest

from tests.support.calls import codes, formulation, messages, volumes

HEIGHTS, SLOPES = np.array([0.1, 0.03, 0.12]), np.array([[0.1, 0.2, 0.3], [-0.05, 0.04, 0.0]])
ALCOHOLS = [
    {"name": "a", "wt_pct": 3, "density_g_per_ml": 1, "k_oil": 0.5, "k_surfactant": 6},
    {"name": "b", "wt_pct": 1, "density_g_per_ml": 1, "k_oil": 2, "k_surfactant": 20},
]


def sloped(model=None, slopes=SLOPES):
    alcohols = [each | {"binodal_height_slopes": list(row)} for each, row in zip(ALCOHOLS, slopes, strict=True)]
    return formulation("hand", {"binodal_heights": list(HEIGHTS)} | (model or {}), cosolvents=alcohols)


def equivalent(model=None, oil=0.475, surfactant=0.05):
    """Without slopes, and with the heights that Hirasaki's balance gives at this composition."""
    brine = 1 - oil - surfactant - 0.04
    in_film = np.array(
        [
            each["wt_pct"]
            / 100
            * each["k_surfactant"]
            / (brine + each["k_oil"] * oil + each["k_surfactant"] * surfactant)
            for each in ALCOHOLS
        ]
    )
    heights = HEIGHTS + in_film / (1 + in_film.sum()) @ SLOPES
    return formulation("hand", {"binodal_heights": list(heights)} | (model or {}), cosolvents=ALCOHOLS)


@pytest.mark.parametrize("model", [{}, {"left_plait_point": 0, "right_plait_point": 1}, {"binodal_exponent": -1.4}])
@pytest.mark.parametrize("salinity", [0.15, 0.37, 0.9])
def test_a_flash_has_the_heights_of_its_film(api, model, salinity):
    ours, theirs = (
        api.post("microemulsion/flash", formulation=recipe(model), salinity=salinity) for recipe in (sloped, equivalent)
    )
    assert volumes(ours) == pytest.approx(volumes(theirs), abs=1e-10)
    assert ours["type_iii_range"] == pytest.approx(theirs["type_iii_range"])


def test_each_cell_of_a_batch_has_its_own(api):
    cells = {"oil": [0.2, 0.6], "surfactant": [0.01, 0.04], "a": [0.03] * 2, "b": [0.01] * 2, "salinity": [0.36] * 2}
    ours = api.post("microemulsion/batch", formulation=sloped(), cells=cells)["cells"]["microemulsion"]
    for k, (oil, surfactant) in enumerate(zip(cells["oil"], cells["surfactant"], strict=True)):
        theirs = api.post("microemulsion/batch", formulation=equivalent({}, oil, surfactant), cells=cells)
        assert ours[k] == pytest.approx(theirs["cells"]["microemulsion"][k], abs=1e-12)


def test_the_diagram_is_that_of_the_feed_s_film(api):
    ours, theirs = (
        api.post("microemulsion/diagram", formulation=recipe(), salinity=0.37) for recipe in (sloped, equivalent)
    )
    assert ours["invariant_point"] == pytest.approx(theirs["invariant_point"])


def test_slopes_that_cannot_act_are_named(api):
    steep = api.post("microemulsion/flash", formulation=sloped(slopes=[[0, -0.3, 0], [0, 0, 0]]), salinity=0.37)
    assert "'a' is over 0.1 " in messages(steep, "height_bounded")
    alcohol = formulation()["cosolvents"][0] | {"binodal_height_slopes": [0.1, 0.1, 0.1]}
    other_model = api.post("microemulsion/flash", formulation=formulation(cosolvents=[alcohol]), salinity=4e4)
    assert codes(other_model) == {"no_effect"}
