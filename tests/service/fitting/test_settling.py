"""Synthetic sheets that were read on several dates."""

import numpy as np
import pytest

from service.datasets.schemas import Tube
from service.datasets.settling import settling_notices
from tests.support.sheets import codes, read
from tests.support.synthetic import fit
from tests.support.synthetic_scans import UNKNOWN

SALINITIES = np.geomspace(30000, 54000, 9)
OIL, WATER = 12 * (SALINITIES / 40000) ** 3, 12 * (SALINITIES / 40000) ** -3
LAYOUTS = {
    "Oil ratio,Water ratio": lambda oil, water: [oil, water],
    "Aqueous level (mL),Oil level (mL),Top of microemulsion (mL),Bottom of microemulsion (mL)": (
        lambda oil, water: [2, 4, 2 + 0.02 * oil, 2 - 0.02 * water]
    ),
    "Excess oil (%),Excess brine (%)": lambda oil, water: [50 - oil / 2, 50 - water / 2],
}


def sheet(swelling_by_date, headings="Oil ratio,Water ratio"):
    lines = [
        ",".join([date, *(f"{each:.6g}" for each in [salinity, *LAYOUTS[headings](oil * swelling, water * swelling)])])
        for date, swelling in swelling_by_date.items()
        for salinity, oil, water in zip(SALINITIES, OIL, WATER, strict=True)
    ]
    return "\n".join([f"Date,Salinity (ppm),{headings}", *lines])


@pytest.mark.parametrize("headings", LAYOUTS)
def test_only_the_last_two_dates_are_compared(headings):
    assert "not_settled" in codes(read(sheet({"2026-01-20": 1.0, "2026-01-06": 1.0, "2026-01-13": 1.2}, headings)))
    assert "not_settled" not in codes(read(sheet({"2026-01-13": 1.02, "2026-01-06": 1.6, "2026-01-20": 1.0}, headings)))


def test_the_doubt_reaches_the_fit_with_the_tubes_alone(context):
    tubes = read(sheet({"2026-01-13": 1.25, "2026-01-20": 1.0})).data.model_dump()["observations"]
    result = fit(context, type="salinity_scan", formulation=UNKNOWN, observations=tubes)
    (doubt,) = [each for each in result.warnings if each.code == "not_settled"]
    assert doubt.level == "doubt" and "oil ratio by -20%" in doubt.message


@pytest.mark.parametrize(("swelling", "least", "most"), [(1.0, 0, 6), (1.2, 190, 200)])
def test_a_drift_is_told_from_the_scatter_of_readings(swelling, least, most):
    rng = np.random.default_rng(1)

    def reading(oil, water):
        return {"oil_ratio": oil + rng.normal(0, 0.5), "water_ratio": water + rng.normal(0, 0.5)}

    def tubes():
        return [
            Tube(salinity=salinity, **reading(oil, water), previous_reading=reading(oil * swelling, water * swelling))
            for salinity, oil, water in zip(SALINITIES, OIL, WATER, strict=True)
        ]

    assert least <= sum(len(settling_notices(tubes())) for _ in range(200)) <= most
