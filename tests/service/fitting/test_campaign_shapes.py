"""Synthetic campaigns whose tubes follow no equation of Winsor's."""

import numpy as np
import pytest

from tests.support import other_shapes as shapes
from tests.support import synthetic_scans
from tests.support.synthetic import fit, fit_scan, said


@pytest.mark.parametrize("shape", ["Straight lines", "Lopsided exponentials"])
def test_a_bias_that_every_scan_shares_does_not_reach_the_campaign(context, shape):
    """Each is the same chemistry, with S* at 41,000 and σ* at 12, and is read with 3 % of noise."""
    rng, salinities = np.random.default_rng(0), np.linspace(31000, 53000, 10)
    relative, scans = salinities / 41000, []
    for _ in range(5):
        ratios = 12 * np.array(shapes.SHAPES[shape](5 * (relative - 1), 5 * np.log(relative)))
        tubes = [
            {"salinity": salinity}
            | ({"oil_ratio": oil} if salinity < 47000 else {})
            | ({"water_ratio": water} if salinity > 35000 else {})
            for salinity, oil, water in zip(salinities, *ratios * rng.normal(1, 0.03, ratios.shape), strict=True)
        ]
        scans.append({"observations": tubes})
    found = fit(context, type="campaign", formulation=shapes.PLAIN, scans=scans).parameters
    assert found["optimum_salinity"].value == pytest.approx(41000, rel=0.015)
    assert found["optimum_solubilization_ratio"].value == pytest.approx(12, rel=0.04)


def misfits(context, racks, formulation):
    scans = [{"observations": tubes} for tubes in racks]
    reports = fit(context, type="campaign", formulation=formulation, scans=scans).campaign.scans
    return [bool(said(report, "lack_of_fit")) for report in reports]


def test_scans_that_share_a_wrong_shape_are_each_judged_as_if_alone(context):
    rng = np.random.default_rng(0)
    racks = [shapes.made("Exponentials", rng).tubes for _ in range(4)]
    alone = [bool(said(fit_scan(context, tubes, formulation=shapes.PLAIN), "lack_of_fit")) for tubes in racks]
    assert any(alone) and misfits(context, racks, shapes.PLAIN) == alone


def test_a_pattern_that_chance_would_put_in_one_of_many_scans_is_no_misfit(context, monkeypatch):
    chances = iter([0.005, 0.3, 0.5, 0.7, 0.9])
    monkeypatch.setattr("solvers.fitting.scans.fit.pattern_chance", lambda *_: next(chances))
    racks = [synthetic_scans.scan(synthetic_scans.ratios, rng=np.random.default_rng([k, 1])) for k in range(5)]
    assert not any(misfits(context, racks, synthetic_scans.UNKNOWN))
