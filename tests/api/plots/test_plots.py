from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import pytest

from tests.support.calls import example, formulation

NAME = "<b>$x_1$ & \x07_y</b>"
RECIPE = formulation(
    cosolvents=[
        formulation()["cosolvents"][0]
        | {"name": NAME, "molar_mass_g_per_mol": 74, "head_area_angstrom2": 30, "density_g_per_ml": 1}
    ]
)
DOSE = {"variable": "wt_pct", "chemical": NAME, "start": 0, "stop": 4, "points": 9}
BINARY = {"type": "nrtl", "alpha": 0, "energies": {"unit": "k", "constant": [[0, 300], [300, 0]]}}
PLOTS = [
    ("microemulsion/scan", {"formulation": RECIPE, "salinity": 4e4, "sweep": DOSE}, "<b>$x_1$ & _y</b> (wt%)"),
    (
        "microemulsion/scan?view=tensions",
        {"formulation": formulation(surfactants=[], cosolvents=[]), "sweep": {"values": [1]}},
        "Salinity (ppm)",
    ),
    (
        "microemulsion/map",
        {"formulation": RECIPE, "x": DOSE, "y": {"start": 2e4, "stop": 6e4}},
        "<b>$x_1$ & _y</b> (wt%)",
    ),
    (
        "microemulsion/diagram",
        example("microemulsion/diagram/trs_10_410_type_iii")
        | {"measured": [{"brine": 0.5, "oil": 0.4, "surfactant": 0.1}]},
        "Measured",
    ),
    ("microemulsion/diagram", example("microemulsion/flash/hand"), "Plait point"),
    ("lle/diagram", example("lle/diagram/three_liquids"), "Three phases"),
    (
        "lle/diagram",
        {
            "components": [{"name": NAME}, {"name": "b"}],
            "model": BINARY,
            "temperatures": {"start_k": 220, "stop_k": 330},
        },
        "Temperature (K)",
    ),
    ("ift/co2", {"carbon_number": [9, 13], "temperature_c": 80, "pressure_mpa": 9}, "Pressure (MPa)"),
]


def drawn(api, path, body, media_type):
    response = api.client.request("POST" if body else "GET", f"/v1/{path}", json=body, headers={"Accept": media_type})
    assert response.headers["content-type"] == media_type, response.text
    return response.content


def texts(svg):
    return {element.text for element in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")}


@pytest.mark.parametrize(("path", "body", "label"), PLOTS, ids=[each[0] for each in PLOTS])
def test_each_plot_is_labelled_and_names_stay_text(api, path, body, label):
    assert label in texts(drawn(api, path, body, "image/svg+xml"))
    assert drawn(api, path, body, "image/png").startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("request_", "label"),
    [
        (example("fits/length_with_and_without_partitioning"), "Salinity (wt%)"),
        (example("fits/co2_tension"), "Measured tension (mN/m)"),
        (
            example("fits/slow/comparison")["candidates"][0]["fit"] | {"dataset_id": "riazi2009-tie-lines"},
            "Residual (%)",
        ),
    ],
    ids=["scan", "co2", "tie_lines"],
)
def test_a_fit_s_plot(api, request_, label):
    job = api.finish(api.post("fits", **request_))
    assert label in texts(drawn(api, f"fits/{job['id']}", None, "image/svg+xml"))


def test_concurrent_plots_equal_those_drawn_alone(api):
    def draw(plot):
        return drawn(api, *plot[:2], "image/png")

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(draw, PLOTS[:4])) == list(map(draw, PLOTS[:4]))


def test_a_map_s_outline_ends_where_the_flash_says_that_type_iii_does(api):
    recipe = formulation()
    across = {"variable": "oil_fraction", "values": [0.3, recipe["oil_fraction"], 0.7]}
    layers = api.post("microemulsion/map", formulation=recipe, x=across, y={"values": [2e4, 3e4, 6e4]})["layers"]
    salinities = {
        layer["winsor_type"]: [y for x, y in zip(each["x"], each["y"], strict=True) if x == recipe["oil_fraction"]]
        for layer in layers
        for each in layer["outlines"]
    }
    limits = api.post("microemulsion/flash", formulation=recipe, salinity=4e4)["type_iii_range"]
    assert max(salinities["I"]) == pytest.approx(limits["lower"], abs=30)
    assert [max(salinities["III"]), min(salinities["II"])] == pytest.approx([limits["upper"]] * 2, abs=30)
