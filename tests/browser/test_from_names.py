"""From names: three names give the diagram with its band, and a measured line tightens it."""

import numpy as np
import pytest

pytestmark = pytest.mark.browser

DIAGRAM, BAND = "Predicted diagram", "90 % error band"
NAMES = {"Left corner": "water", "Right corner": "108-88-3", "Solute, at the top": "IPA"}
# It is synthetic.
LINE = [[0.86, 0.004, 0.136], [0.17, 0.46, 0.37]]


def area_of_the_band(user):
    trace = user.trace(DIAGRAM, BAND)
    x, y = (np.array(trace[axis], dtype=float) for axis in "xy")
    # Each polygon is closed, and a null parts it from the next.
    return abs(np.nansum(x[1:] * y[:-1] - y[1:] * x[:-1]))


def test_three_names_give_a_band_and_a_line_tightens_it(user):
    user.open("predict")
    for label, name in NAMES.items():
        user.enter(label, name)
    user.sees("For water + toluene + isopropanol")
    user.expand("Details")
    assert [row[1] for row in user.table("What the names were taken for")] == ["water", "toluene", "isopropanol"]
    assert user.trace(DIAGRAM, "Binodal")
    (limit,), area = user.reads(BAND), area_of_the_band(user)

    user.press("Add a measured tie line")
    for place, liquid in enumerate(LINE, start=1):
        for name, fraction in zip(NAMES.values(), liquid, strict=True):
            user.enter(f"Line 1, liquid {place}, {name}", str(fraction))
    assert user.reads(BAND)[0] < limit
    assert area_of_the_band(user) < area
    assert user.trace(DIAGRAM, "Measured")

    user.reload()
    user.sees("from the names alone")
    user.reviews()
    if user.screen == "desktop":
        user.press("Export as NRTL")
        assert len(user.table("Aspen Plus")) == 3
    user.press("Remove line 1")
    assert user.reads(BAND) == [limit]


def test_an_unknown_name_asks_for_its_structure(user):
    user.open("predict")
    user.enter("Right corner", "<b>my solvent</b>")
    user.sees("is not the name of one compound")
    user.enter("SMILES, right corner", "CCCCCCCC")
    user.expand("Details")
    assert user.table("What the names were taken for")[1][:2] == ["<b>my solvent</b>", "octane"]
