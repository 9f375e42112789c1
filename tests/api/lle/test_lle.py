import json

import numpy as np
import pytest

from tests.support.calls import codes, example
from tests.support.server import ROOT

HARD_CASES = json.loads((ROOT / "tests/data/lle_hard_cases.json").read_text())
FEED = [0.3, 0.6996, 0.0004]
TERNARY = [{"name": name} for name in ("oil", "water", "surfactant")]
NRTL = {"type": "nrtl", "tau": [[0, 10, 0], [1, 0, 0], [0, 0, 0]], "alpha": 0.1}
BINARY = {"components": TERNARY[:2], "temperature_k": 293.15, "model": NRTL | {"tau": [[0, 10], [1, 0]]}}


@pytest.mark.parametrize("case", HARD_CASES, ids=lambda case: case["name"])
def test_hard_cases(api, case):
    components = [{"name": str(k)} for k in range(len(case["feed"]))]
    model = {"type": case["model"], **case["parameters"]}
    result = api.post(
        "lle/flash", components=components, model=model, temperature_k=case["temperature_k"], feed=case["feed"]
    )
    expected = sorted(
        case["phases"], key=lambda phase: [float(f"{x:.8g}") for x in phase["mole_fractions"]], reverse=True
    )
    for ours, theirs in zip(result["phases"], expected, strict=True):
        assert ours["mole_fraction"] == pytest.approx(theirs["fraction"], abs=1e-8)
        assert ours["composition"] == pytest.approx(theirs["mole_fractions"], rel=1e-7, abs=0)
    assert result["gibbs_mixing_rt"] == pytest.approx(case["gibbs_mixing_rt"], abs=1e-10)
    assert result["stability"]["stable"] and max(result["residuals"].values()) < 1e-10


@pytest.mark.parametrize(
    ("system", "field", "expected"),
    [
        (
            {"components": TERNARY, "model": NRTL, "temperature_k": 293.15},
            "ln_gamma",
            [3.23274135, 0.2296651238, -0.8202927159],
        ),
        ({"preset": "hosseini2020_uniquac"}, "ln_gamma", [3.06785244, 0.2699139688, 4.531945441]),
        (
            {"preset": "riazi2009_peng_robinson", "feed": FEED},
            "ln_fugacity_coefficient",
            [-1.75365904, -4.163440534, -53.47080626],
        ),
        ({"preset": "riazi2009_scatchard_hildebrand"}, "ln_gamma", [10.11443216, 2.994017843, 1.912999997]),
        ({"preset": "riazi2009_nrtl_debye_huckel"}, "ln_gamma", [4.627415502, 0.0005623813085, -4.723501078]),
        (
            {"preset": "hosseini2020_uniquac_debye_huckel"},
            "published_ln_gamma",
            [5.378232894, 0.006669759817, -0.1021834397],
        ),
        ({"preset": "hosseini2020_uniquac_debye_huckel"}, "ln_gamma", [5.681565026, 0.002227390823, 1.257998174]),
    ],
)
def test_activity_check_values(api, system, field, expected):
    composition = [0.01, 0.989, 0.001] if "debye" in system.get("preset", "") else [0.2, 0.7, 0.1]
    assert api.post("lle/activity", **system, composition=composition)[field] == pytest.approx(expected, rel=3e-9)


@pytest.mark.parametrize(
    ("request_", "share", "aqueous", "oily"),
    [
        (BINARY | {"feed": [0.3, 0.7]}, 0.2931161566, {0: 0.009745847214}, {1: 1.821297617e-5}),
        (
            {"preset": "riazi2009_nrtl_debye_huckel"},
            0.2931143531,
            {0: 0.009755483533, 2: 5.587533602e-4},
            {2: 1.714439939e-5},
        ),
        (
            {"preset": "hosseini2020_uniquac", "phase_search": "local"},
            0.3051300225,
            {0: 0.0022604756, 2: 5.432516444e-4},
            {1: 0.02188656595},
        ),
        (
            {"preset": "hosseini2020_uniquac_debye_huckel"},
            0.2991280218,
            {0: 0.002221378265, 2: 5.706022229e-4},
            {1: 0.002289463389},
        ),
        ({"preset": "riazi2009_peng_robinson"}, 0.2965859278, {0: 0.01107084299, 2: 5.54153385e-4}, {1: 0.01471112914}),
        (
            "riazi2009_peng_robinson_cosurfactant",
            0.08907499745,
            {0: 0.001061232334, 2: 0.001361282494, 3: 0.00618647871},
            {},
        ),
    ],
)
def test_flash_check_values(api, request_, share, aqueous, oily):
    examples = {preset["name"]: preset["example"] for preset in api.get("lle/presets")["items"]}
    oil, water = api.post(
        "lle/flash", **(examples[request_] if isinstance(request_, str) else {"feed": FEED} | request_)
    )["phases"]
    assert oil["mole_fraction"] == pytest.approx(share, rel=3e-9)
    for phase, expected in ((water, aqueous), (oil, oily)):
        assert {k: phase["composition"][k] for k in expected} == pytest.approx(expected, rel=3e-8)


def test_the_stable_and_the_local_answer_point_to_each_other(api):
    stable, local = (
        api.post("lle/flash", preset="hosseini2020_uniquac", feed=FEED, phase_search=search)
        for search in ("global", "local")
    )
    assert [phase["mole_fraction"] for phase in stable["phases"]] == pytest.approx(
        [0.3050289225, 0.6939258148, 0.001045262735], rel=1e-8
    )
    assert stable["phases"][2]["composition"] == pytest.approx([4.070931424e-6, 0.6173974881, 0.382598441], rel=1e-8)
    assert codes(stable) == {"local_split_exists"}
    assert local["stability"] == {"stable": False, "lowest_tangent_plane_distance": pytest.approx(-6.9865, abs=5e-5)}
    assert "mol% surfactant is more stable" in local["warnings"][0]["message"]
    uncertain = api.post("lle/flash", preset="riazi2009_nrtl_debye_huckel", feed=FEED)
    assert uncertain["stability"]["stable"] is None and codes(uncertain) == {"stability_not_certified"}


def test_scatchard_hildebrand_fails_as_the_paper_reports(api):
    water = max(
        api.post("lle/flash", preset="riazi2009_scatchard_hildebrand", feed=FEED)["phases"],
        key=lambda phase: phase["composition"][1],
    )
    assert 0 < water["composition"][0] < 1e-27


def test_equivalent_inputs_give_equal_answers(api):
    def shares(**request):
        return [phase["mole_fraction"] for phase in api.post("lle/flash", **{"feed": FEED} | request)["phases"]]

    presets = {preset["name"]: preset["model"] for preset in api.get("lle/presets")["items"]}
    name, tau = "hosseini2020_uniquac", np.array(presets["hosseini2020_uniquac"]["tau"])
    groups = [{"CH3": 2, "CH2": 8}, {"H2O": 1}, {"CH3": 1, "CH2": 11, "SO3-": 1, "Na+": 1}]
    for unit, gas_constant in (("k", 1), ("j_per_mol", 8.314462618), ("cal_per_mol", 8.314462618 / 4.184)):
        half = -0.5 * gas_constant * np.log(tau)
        energies = {"unit": unit, "constant": (293.15 * half).tolist(), "linear": half.tolist()}
        assert shares(preset=name, model={"type": "uniquac", "groups": groups, "energies": energies}) == pytest.approx(
            shares(preset=name)
        )
    for basis, per_mole in (("mass", [134, 18, 272.38]), ("volume", [134 / 0.78, 18, 272.38])):
        feed = np.multiply(FEED, per_mole) / np.dot(FEED, per_mole)
        phases = api.post("lle/flash", preset=name, feed=feed.tolist(), feed_basis=basis)["phases"]
        assert [phase["mole_fraction"] for phase in phases] == pytest.approx(shares(preset=name))
        assert sum(
            phase[f"{basis}_fraction"] * np.array(phase[f"{basis}_composition"]) for phase in phases
        ) == pytest.approx(feed)
    name = "riazi2009_nrtl_debye_huckel"
    by_ions = [{"ions": [{"charge": 2, "count": 1}, {"charge": -2, "count": 1}], "molality_mol_per_kg": 0.0375 / 4}]
    for salts in (by_ions, [{"formula": "NaCl", "molality_mol_per_kg": 0.0375}]):
        assert shares(preset=name, model=presets[name] | {"salts": salts}) == pytest.approx(
            shares(preset=name), rel=1e-12
        )
    by_degree, by_constant = (
        shares(preset=name, model=presets[name] | given)
        for given in ({"dissociation": 0.5}, {"dissociation_constant": 1 / 3})
    )
    assert by_degree == pytest.approx(by_constant, rel=1e-12)


def test_stability_of_a_feed(api):
    inside, outside = (api.post("lle/stability", **BINARY, feed=[oil, 1 - oil]) for oil in (0.00975, 0.00974))
    assert (inside["stable"], outside["stable"], outside["trial_composition"]) == (False, True, None)
    assert inside["trial_composition"][0] > 0.999


def test_a_batch_has_a_status_for_each_feed(api):
    results = api.post("lle/batch", **BINARY, feeds=[[0.3, 0.7], [0.5, 0.6], [1.5, -0.5], [1], [0, 1]] * 300)["results"]
    assert [result["status"] for result in results] == [
        "ok",
        "invalid_feed",
        "invalid_feed",
        "invalid_feed",
        "ok",
    ] * 300
    assert (
        results[-5]["phases"][1]["composition"]
        == api.post("lle/flash", **BINARY, feed=[0.3, 0.7])["phases"][1]["composition"]
    )


def test_a_large_batch_of_a_feed_dependent_model_matches_single_flashes(api):
    feeds = [[oil, 0.999 - oil, 0.001] for oil in np.linspace(0.05, 0.6, 3000)]
    results = api.post("lle/batch", preset="riazi2009_peng_robinson", feeds=feeds)["results"]
    for k in range(0, 3000, 271):
        single = api.post("lle/flash", preset="riazi2009_peng_robinson", feed=feeds[k])
        assert results[k]["phases"][0]["composition"] == single["phases"][0]["composition"]


def test_diagrams(api):
    (triangle,) = api.post("lle/diagram", **example("lle/diagram/three_liquids"))["triangles"]
    assert triangle[1] == pytest.approx([0.2789911915949, 0.4919099065526, 0.2290989018525])
    # With α = 0, NRTL is the regular solution g = (600 K / T) x1 x2, whose critical point is 300 K and 0.5.
    regular = {"type": "nrtl", "alpha": 0, "energies": {"unit": "k", "constant": [[0, 300], [300, 0]]}}
    binary = api.post(
        "lle/diagram", components=TERNARY[:2], model=regular, temperatures={"start_k": 220, "stop_k": 330, "points": 9}
    )
    assert binary["critical_points"] == [pytest.approx({"temperature_k": 300, "mole_fraction": 0.5}, rel=1e-4)]
    for gap in binary["solubility"]:
        assert np.log(gap["rich"] / gap["lean"]) == pytest.approx(
            600 / gap["temperature_k"] * (gap["rich"] - gap["lean"])
        )


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"feed": [30, 70]}, "feed.0"),
        ({"feed": [0.3, 0.3]}, "feed"),
        ({"temperature_k": 25}, "temperature_k"),
        ({"feed_basis": "mass"}, "components.0.molar_mass_g_per_mol"),
        ({"model": NRTL}, "model.tau"),
        ({"model": BINARY["model"] | {"alpha": [[0, 0.2], [0.3, 0]]}}, "model.alpha"),
        ({"model": {"type": "uniquac", "r": [1, 2], "q": [1, 2], "tau": [[0, 1], [1, 0]]}}, "model.tau"),
    ],
)
def test_bad_input_names_its_field(api, change, field):
    assert api.refused("lle/flash", **BINARY | {"feed": [0.3, 0.7]} | change)["errors"][0]["field"] == field
