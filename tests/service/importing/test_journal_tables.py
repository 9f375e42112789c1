"""Tables as journals print them. The values are made up."""

import numpy as np
import pytest

from service.importing.datasets import preview
from service.importing.options import PreviewOptions

TERNARY = "Water (1) + acetone (2) + toluene (3), 298.15 K"


def read(context, *rows, **options):
    text = "\n".join(row if isinstance(row, str) else "\t".join(map(str, row)) for row in rows)
    return preview(text.encode(), PreviewOptions(type="tie_lines", **options), context.settings).data


def solubilities(context, title, headings, values, **options):
    rows = (title, ("T/K", "aqueous phase", "organic phase"), ("", *headings), (298.15, *values), (313.15, *values))
    aqueous, organic = read(context, *rows, **options).observations[0].liquids
    return aqueous[0], organic[1]


@pytest.mark.parametrize(
    "form",
    ["10³ {}", "10^3 {}", "1000 {}", "103{}", "10³·{}", "{} × 10^3", "{}·10³", "{} × 10⁻³", "{} (10^-3)", "{} x 1000"],
)
def test_a_power_of_ten_in_a_heading_scales_its_column(context, form):
    found = solubilities(context, "Benzene (1) + water (2), mole fractions", (form.format("x1"), "x2"), (0.41, 0.003))
    assert found == pytest.approx((0.00041, 0.003))


@pytest.mark.parametrize(
    ("title", "expected"),
    [("mass percent", 0.0018), ("solubilities in wt%", 0.0018), ("mass fractions, with 5 wt% NaCl", 0.18)],
)
def test_percent_in_a_title_holds_for_small_values_too(context, title, expected):
    assert solubilities(context, f"Benzene (1) + water (2), {title}", ("w1", "w2"), (0.18, 0.07))[0] == pytest.approx(
        expected
    )


def test_parts_per_million_are_not_percent(context):
    found = solubilities(context, "Benzene (1) + water (2)", ("w1 (ppm)", "w2 (ppm)"), (50, 70))
    assert found == pytest.approx((5e-5, 7e-5))


@pytest.mark.parametrize(
    ("headings", "extra"),
    [
        ([("w11", "w21", "w13", "w23")], ()),
        ([("water-rich", "", "solvent-rich", ""), ("w11", "w21", "w13", "w23")], ()),
        ([("Water layer", "", "Toluene layer", ""), ("w1", "w2", "w1", "w2")], ()),
        ([("aqueous phase", "", "organic phase", "", "", ""), ("w1", "w2", "w1", "w2", "D2", "S")], (2.2, 200)),
    ],
)
def test_other_headings_for_the_same_lines(context, headings, extra):
    data = read(context, TERNARY, *headings, (0.9, 0.09, 0.01, 0.2, *extra), (0.8, 0.19, 0.02, 0.4, *extra))
    assert (data.components, data.basis) == (["water", "acetone", "toluene"], "mass")
    assert data.observations[0].liquids == pytest.approx(np.array([[0.9, 0.09, 0.01], [0.01, 0.2, 0.79]]))


@pytest.mark.parametrize("title", ["[bmim][PF6] (1) + water (2)", "LLE for [[bmim][PF6] (1) + water (2)]"])
def test_an_ionic_liquid_keeps_its_brackets(context, title):
    rows = (title, ("T/K", "x1'", "x1''"), (298.15, 0.7, 0.002), (308.15, 0.65, 0.003))
    assert read(context, *rows).components == ["[bmim][pf6]", "water"]
