"""Each published table, to the tolerance that its printed digits and known defects allow (docs/evidence.md)."""

import numpy as np
import pytest

from benchmarks import published
from solvers.fitting.validation import statistics


@pytest.mark.parametrize(
    ("number", "alcohol", "partitioned", "at_interface"),
    [
        (1, 0.3235, 254.6, 65.4),
        (2, 1.2308, 160.6, 60.7),
        (3, 0.3101, 459.7, 110.5),
        (4, 0.0720, 384.7, 252.6),
        (5, 0.0732, 498.5, 269.0),
    ],
)
def test_thesis_table_3(context, number, alcohol, partitioned, at_interface):
    found = published.thesis_table_3(number, context)
    assert found[0] == pytest.approx(alcohol, abs=5e-5)
    assert found[1:] == pytest.approx((partitioned, at_interface), abs=0.05)


@pytest.mark.parametrize(
    ("dissociation", "column", "mean", "worst"), [(1.0, "dissociated", 0.41, 1.4), (0.0, "undissociated", 0.44, 3.7)]
)
def test_riazi_table_4(dissociation, column, mean, worst):
    errors = 100 * np.abs(
        published.surfactant_wt_pct(dissociation) / published.RIAZI[f"nrtl_{column}_microemulsion_surfactant_wt_pct"]
        - 1
    )
    assert round(errors.mean(), 2) <= mean and round(errors.max(), 1) <= worst


def test_riazi_table_3():
    found = published.local_splits("riazi2009_nrtl_debye_huckel", published.feeds(True))
    oil, _, surfactant, share = np.abs(found.mol_pct - published.mol_pct(published.RIAZI, "nrtl_")).max(axis=0)
    assert round(oil, 2) <= 0.21 and round(surfactant, 4) <= 0.0012 and round(share, 2) <= 0.40
    assert (np.flatnonzero(found.share == 0) + 1).tolist() == [1, 11, 21]
    assert found.distance.min() > -1e-10


def test_riazi_table_7():
    errors = np.abs(published.peng_robinson_vol_pct()[:, 3] - published.RIAZI["pr_oil_phase_vol_pct"])
    assert round(errors.max(), 2) <= 0.42 and round(errors.mean(), 2) <= 0.20


def test_riazi_table_12_is_metastable():
    found = published.cosurfactant_splits()
    printed = published.columns(
        published.COSURFACTANT, "pr_microemulsion_{}_mole_fraction", (*published.TERNARY, "alcohol")
    )
    worst = 100 * np.abs(found.aqueous / printed - 1).max(axis=0)
    assert all(
        round(error, digits) <= most
        for error, digits, most in zip(worst, (2, 3, 2, 2), (0.75, 0.001, 0.06, 0.12), strict=True)
    )
    assert (np.trunc(found.distance) == -59).all()


def test_hosseini_table_9_left_is_metastable():
    found = published.local_splits("hosseini2020_uniquac", published.feeds(False))
    assert round(np.abs(found.mol_pct - published.mol_pct(published.HOSSEINI, "uniquac_")).max(), 3) <= 0.013
    assert (found.distance.max().round(1), found.distance.min().round(1)) == (-5.6, -7.4)


def test_hosseini_table_9_right_is_stable_but_for_its_last_point():
    found = published.local_splits("hosseini2020_uniquac_debye_huckel", published.feeds(False))
    assert round(np.abs(found.mol_pct - published.mol_pct(published.HOSSEINI, "uniquac_dh_")).max(), 3) <= 0.007
    assert found.distance[:29].min() > -1e-10
    assert found.distance[29] == pytest.approx(-0.64, abs=0.005)


@pytest.mark.parametrize(
    ("preset", "rebuilt", "expected"),
    [
        ("hosseini2020_uniquac", False, ("62.20", "0.83", "7.50", "5.31")),
        ("hosseini2020_uniquac_debye_huckel", False, ("62.62", "0.83", "7.24", "4.20")),
        ("riazi2009_nrtl_debye_huckel", True, ("150.7", "0.77", "1.28", "24.8")),
        ("riazi2009_peng_robinson", True, ("52.3", "0.52", "1.22", "4.27")),
    ],
)
def test_errors_against_the_measurements(preset, rebuilt, expected):
    found = published.aad(
        published.local_splits(preset, published.feeds(rebuilt)).mol_pct, published.mol_pct(published.MEASURED)
    )
    assert [round(value, len(text.partition(".")[2])) for value, text in zip(found, expected, strict=True)] == list(
        map(float, expected)
    )


def test_shang_statistics_and_table_6():
    tensions, decreases = published.co2_tensions()
    found = statistics(published.TENSIONS["ift_mn_per_m"], tensions)
    assert (round(found.r_squared, 4), round(found.rmse, 2), round(found.aad_pct, 2)) == (0.9948, 0.15, 2.49)
    assert decreases == pytest.approx(published.DECREASES["aadr_percent"], abs=2.2)
