"""Parameters in the conventions of Aspen Plus and DECHEMA."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.calls import codes

BINARY = [{"name": "ethanol"}, {"name": "water"}]
PAIR = {"component_i": "ethanol", "component_j": "water"}
SIZES = {"type": "uniquac", "r": [2.1055, 0.92], "q": [1.972, 1.4]}


def ln_gamma(api, model, temperature_k=343.15):
    request = {"components": BINARY, "model": model, "temperature_k": temperature_k, "composition": [0.252, 0.748]}
    return np.array(api.post("lle/activity", **request)["ln_gamma"])


def test_dechema_gives_the_published_activity_coefficients(api):
    """Problem P05.01b of Gmehling, Kolbe, Kleiber and Rarey (2012), in cal/mol. The pair is also given turned round."""
    for pair in (
        PAIR | {"aij": -121.2691, "aji": 1337.8574},
        {"component_i": "Water", "component_j": "ethanol", "aji": -121.2691, "aij": 1337.8574},
    ):
        model = {"type": "nrtl", "dechema": {"unit": "cal_per_mol", "pairs": [pair | {"alpha": 0.2974}]}}
        assert np.exp(ln_gamma(api, model)) == pytest.approx([1.936, 1.154], abs=5e-4)


@settings(max_examples=15)
@given(st.lists(st.floats(-1, 1), min_size=10, max_size=10), st.floats(280, 400), st.booleans())
def test_aspen_follows_its_equations_and_both_conventions_paste_back(api, draws, t, is_nrtl):
    letters, terms = ("abef", [1, 1 / t, np.log(t), t]) if is_nrtl else ("abcde", [1, 1 / t, np.log(t), t, t**-2])
    values = np.reshape(draws, (2, 5))[:, : len(terms)] / np.array(terms) / 2
    pair = PAIR | {letter + way: values[k, m] for k, way in enumerate(("ij", "ji")) for m, letter in enumerate(letters)}
    forward, backward = values @ terms
    if is_nrtl:
        base, pair = {"type": "nrtl"}, pair | {"cij": 0.3, "dij": 0.001}
        plain = base | {"tau": [[0, forward], [backward, 0]], "alpha": 0.3 + 0.001 * (t - 273.15)}
    else:
        base, plain = SIZES, SIZES | {"tau": [[1, np.exp(forward)], [np.exp(backward), 1]]}
    expected = pytest.approx(ln_gamma(api, plain, t), abs=1e-10)
    assert ln_gamma(api, base | {"aspen": [pair]}, t) == expected
    for model in (plain, base | {"aspen": [pair]}):
        written = api.post("lle/parameters", components=BINARY, model=model, temperature_k=t)
        assert ln_gamma(api, base | {"aspen": written["aspen"]}, t) == expected
        assert ln_gamma(api, base | {"dechema": written["dechema"][0]}, t) == expected


def test_dechemas_uniquac_has_a_minus_sign(api):
    model = SIZES | {"dechema": {"unit": "k", "pairs": [PAIR | {"aij": 100, "aji": -30}], "temperature_k": 300}}
    plain = SIZES | {"tau": [[1, np.exp(-100 / 343.15)], [np.exp(30 / 343.15), 1]]}
    assert ln_gamma(api, model) == pytest.approx(ln_gamma(api, plain))
    elsewhere = api.post("lle/flash", components=BINARY, model=model, temperature_k=343.15, feed=[0.5, 0.5])
    assert "outside_fitted_range" in codes(elsewhere)
    onward = api.post("lle/diagram", components=BINARY, model=model, temperatures={"start_k": 300, "stop_k": 400})
    assert "outside_fitted_range" in codes(onward)


@pytest.mark.parametrize(
    ("model", "words"),
    [
        ({"type": "nrtl", "aspen": [PAIR | {"bij": 1}]}, "needs alpha"),
        ({"type": "nrtl", "aspen": [PAIR | {"cij": 0.3}] * 2}, "listed twice"),
        ({"type": "nrtl", "aspen": [PAIR | {"cij": 0.3, "cji": 0.1}]}, "UNIQUAC's parameters"),
        ({"type": "nrtl", "aspen": [PAIR | {"component_j": "watr"}]}, "Did you mean 'water'"),
        ({"type": "nrtl", "alpha": 0.2, "aspen": [PAIR], "tau": [[0, 1], [1, 0]]}, "not both"),
        (SIZES | {"aspen": [PAIR | {"fij": 0.1}]}, "NRTL's parameters"),
    ],
)
def test_a_table_that_cannot_be_meant_is_refused(api, model, words):
    assert words in api.refused("lle/parameters", components=BINARY, model=model, temperature_k=300)["detail"]


def test_a_missing_pair_is_not_taken_for_ideal(api):
    request = {"components": [*BINARY, {"name": "hexane"}], "model": {"type": "nrtl", "alpha": 0.2, "aspen": [PAIR]}}
    assert "ethanol + hexane is missing" in api.refused("lle/parameters", **request, temperature_k=300)["detail"]
