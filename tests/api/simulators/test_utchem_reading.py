"""The example deck is synthetic."""

import re

import pytest

from tests.support.calls import codes, messages, problem_of
from tests.support.decks import read_utchem, send_utchem
from tests.support.server import ROOT

DECK = (ROOT / "examples/utchem_input.txt").read_text()
HEIGHTS = "0.12 0.06 0.15 0.03 0.2 0.07"
FLAGS = "1 2 3 0 0 0 0 1 0 0 0 1"
THERMAL = "CC\nCC Slopes per degree\n*---- HBNT0 HBNT1 HBNT2 CSET\n   0.0001 0.0002 0.0001 0.002\n"
EXTRA = "CC\nCC Of a later version\n*---- IEXTRA\n   1\n"


def edited(*changes, deck=DECK):
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert deck.count(old) == 1, old
        deck = deck.replace(old, new)
    return deck


def with_comments(*three):
    """Those of the phase-behaviour block."""
    start, end = DECK.index("CC\nCC Plait"), DECK.index("CC\nCC Trapping")
    lines = DECK[start:end].splitlines()
    return DECK[:start] + "".join("\n".join([*three, data, ""]) for data in lines[3::4]) + DECK[end:]


def unused(result):
    return {name for record in result["unused"] for name in record["names"]}


def test_a_whole_deck(api):
    result = read_utchem(api, DECK)
    recipe, model = result["formulation"], result["formulation"]["model"]
    assert [model[f"{name}_salinity"] for name in ("lower", "optimum", "upper")] == [0.5, 0.65, 0.8]
    # From 104 to 140 °F.
    assert model["binodal_heights"] == pytest.approx([0.06 + 0.0036, 0.03 + 0.0072, 0.07 + 0.0036])
    first, second = recipe["cosolvents"]
    assert (first["binodal_height_slopes"], second["binodal_height_slopes"]) == ([0.12, 0.15, 0.2], [0.05, 0.08, 0.1])
    assert [second[name] for name in ("k_oil", "k_surfactant", "salinity_slope")] == [2.5, 30, -0.9]
    volumes = [each["wt_pct"] / each["density_g_per_ml"] / 100 for each in (*recipe["surfactants"], first, second)]
    assert volumes == pytest.approx([0.02, 0.01, 0.005])
    assert recipe["oil"]["density_g_per_ml"] == pytest.approx(0.368 / 0.4335, rel=1e-3)
    assert recipe["ift"] == pytest.approx(
        {"type": "simulator_huh", "constant_mn_per_m": 0.25, "decay": 9, "oil_water_mn_per_m": 10**1.3}
    )
    assert recipe["viscosity"] == {"water_mpa_s": 0.7, "oil_mpa_s": 6, "alphas": [2, 2.2, 0.5, 0.9, 0.7]}
    assert {"RUNNO", "PERMX(I)", "NALMAX", "AKWC7", "ITRAP", "AD31", "C(M,4,1)", "TINJ"} <= unused(result)
    assert not {"CSET", "HBNS80", "CSEL8", "DEN3", "TEMPI", "XKS"} & unused(result)
    assert all(DECK.splitlines()[each["line"] - 2].startswith("*-") for each in result["unused"])

    flash = api.post(
        "microemulsion/flash", formulation=recipe, salinity=result["salinity"], exchange=result["exchange"]
    )
    assert (result["salinity"], flash["winsor_type"], flash["warnings"]) == (0.55, "III", [])


@pytest.mark.parametrize(
    "deck",
    [
        DECK.replace("\n", "\r\n"),
        DECK.replace(" ", "\t"),
        DECK.lower(),
        DECK.encode("utf-16"),
        DECK.replace("CC Heights follow", "CC à 20 °C\0").encode("cp1252"),
        edited("0. 1. 0.0002 0", "0.D0, 1.,2.d-4 ,0  a remark"),
        edited("0.5 0.8 0.5 0.8", "0.5,\n\n 8-1\n.5 .8/"),
        edited("0.965 0. 0.02 0.15", "0.965 0.\n 0.02 0.15"),
        edited("CC\nCC Iteration", EXTRA + "CC\nCC Iteration"),
        edited("CC\nCC Log10", EXTRA + "CC\nCC Log10"),
        edited("ITC IGAS IENG", "ITC IGAS IDUAL IENG ITENS", FLAGS, FLAGS[:-1] + "0 1 0"),
        edited("DEN23 ", "", "0.368 0.368", "0.368", "EPSME IHAND", "EPSME", "0.0002 0\n", "0.0002\n"),
        edited("ALPHAV1 ALPHAV2 ALPHAV3 ALPHAV4 ALPHAV5", "ALPHAV(I), I=1,5"),
        edited("CC\nCC Heights follow\n", ""),
        edited("   0.5 0.8 0.5 0.8", "CC 0.4 0.7 0.4 0.7\n   0.5 0.8 0.5 0.8"),
        edited("   1 0.002 0.965", "   3 0.002 1 7*0\n   3 9*0\n   3 9*0\n   1 0.002 0.965"),
        with_comments("", "", ""),
        with_comments("1 2 3", "0.5 0.6", "4*0.1 old values"),
        with_comments("*---- CSEL7 CSEU7", "9 9 9 9", "*---- VIS1 VIS2 TSTAND"),
        with_comments("free text", "CC", "*---- XIFTW"),
    ],
    ids=range(20),
)
def test_a_deck_as_people_write_it_reads_the_same(api, deck):
    ours, plain = read_utchem(api, deck), read_utchem(api, DECK)
    assert ours | {"unused": None} == plain | {"unused": None}


def test_an_upload(api):
    reply = api.client.post("/v1/microemulsion/utchem", files={"file": ("INPUT", DECK)})
    assert reply.json() == read_utchem(api, DECK)


def test_the_same_deck_in_celsius_and_grams(api):
    metric = edited(
        *("40 1 1 0 0", "40 1 1 0 1", "6. 104.", "6. 40.", "   140.", "   60."),
        *("0.0001 0.0002 0.0001 0.002", "0.00018 0.00036 0.00018 0.0036"),
        *("0.433 0.368 0.368 0.455 0.35 0.352", "1. 0.8488504 0.85 1.04953 0.8073306 0.8119439"),
    )
    ours, field = (read_utchem(api, deck)["formulation"] for deck in (metric, DECK))
    assert field["temperature_c"] == 60
    slopes = {"calcium_slope": 0.7, "temperature_slope_per_k": 0.0036, "reference_temperature_c": 40}
    assert ours.pop("effective_salinity") == pytest.approx(slopes) == field.pop("effective_salinity")
    assert ours == field


@pytest.mark.parametrize("record", ["", THERMAL])
def test_an_isothermal_deck_has_no_temperature_slopes(api, record):
    result = read_utchem(api, edited(FLAGS, FLAGS[:-1] + "0", THERMAL, record))
    recipe = result["formulation"]
    assert (recipe["temperature_c"], recipe["model"]["binodal_heights"]) == (40, [0.06, 0.03, 0.07])
    assert recipe["effective_salinity"]["temperature_slope_per_k"] == 0
    assert ("inconsistent_deck" in codes(result)) == ("CSET" in unused(result)) == bool(record)


def test_healy_reed_and_prouvost(api):
    deck = edited(
        *("IFT\n   1", "IFT\n   0", "CHUH AHUH\n   0.25 9.", "G11 G12 G13 G21 G22 G23\n 12 -14 .02 11 -13 .03"),
        *("0 0.3 7. 2.5 30.", "1 4*0.0"),
    )
    result = read_utchem(api, deck)
    recipe = result["formulation"]
    assert (recipe["ift"]["water"], recipe["ift"]["oil"]["g2"]) == ({"g1": 12, "g2": -14, "g3": 0.02}, -13)
    assert list(recipe["cosolvents"][0]["prouvost"].values()) == [4, 30, 35, 0.25]
    assert "AKWS7" in unused(result) and "AKWS7" in messages(result, "partition_differs")
    assert api.post("microemulsion/flash", formulation=recipe, salinity=0.6)["phases"]


def test_zero_coefficients_lump_the_alcohol(api):
    assert read_utchem(api, edited("0 0.3 7. 2.5 30.", "5*0"))["formulation"]["partitioning"] == "all_at_interface"


def test_two_alcohols_with_limits_of_their_own_are_mixed_as_the_slug_is(api):
    result = read_utchem(api, edited("0.5 0.8 0.5 0.8", "0.5 0.8 0.2 0.5"))
    model = result["formulation"]["model"]
    assert (model["lower_salinity"], model["upper_salinity"]) == pytest.approx((0.4, 0.7))
    assert "alcohols_merged" in codes(result)


def test_a_component_that_is_switched_off_is_not_in_the_slug(api):
    for change in (("   8*1", "   7*1 0"), (FLAGS, FLAGS[:-3] + "1 1")):
        assert read_utchem(api, edited(*change))["formulation"]["cosolvents"][1]["wt_pct"] == 0


def test_solubilization_ratios_leave_the_model_open_and_are_never_taken_for_heights(api):
    ratios = "CC\nCC\n*---- RATIO1 RATIO2\n   8. 12.\n"
    deck = re.sub("CC\nCC Heights with the first.*(?=CC\nCC Huh)", ratios, DECK, flags=re.DOTALL)
    for text in (deck, DECK):
        result = read_utchem(api, edited("IFGHBN\n   0", "IFGHBN\n   1", deck=text))
        assert "IFGHBN" in messages(result, "incomplete_model") and {"RATIO1", "HBNC71"} & unused(result)
        assert result["formulation"]["ift"]["constant_mn_per_m"] == 0.25
        refusal = api.refused("microemulsion/flash", formulation=result["formulation"], salinity=0.6)
        assert "binodal_heights" in refusal["detail"]


@pytest.mark.parametrize(
    ("old", "new", "code", "name"),
    [
        ("0.0002 0\n", "0.0002 1\n", "model_differs", "IHAND"),
        ("0.7 6. 104.", "0.7 -6. 104.", "not_read", "oil_mpa_s"),
        ("0.25 9.", "0. 9.", "not_read", "tension"),
        ("0.455 0.35", "45.5 0.35", "not_read", "DEN3"),
        ("0.965 0. 0.02", "0.985 0. 0.", "typical_value", "surfactant"),
        ("0.002 1. 0. 0.", "0.002 0.99 0. 0.01", "several_slugs", "Line 172"),
        ("0.965 0. 0.02", "1.1 0. 0.02", "inconsistent_deck", "sum to 1.135"),
        ("0.55 0.01 0.01", "0.05 0.5 0.01", "inconsistent_deck", "more calcium"),
        ("0.55 0.01 0.01", "0.05 0.5 0.01", "not_read", "sodium would be negative"),
        ("   8*1", "   1 1 0 5*1", "inconsistent_deck", "ICF(3)"),
        ("*---- TEMPI", "*----", "assumed_temperature", "TEMPI"),
        ("*---- NX NY NZ IDXYZ IUNIT", "*----", "assumed_unit", "IUNIT"),
    ],
)
def test_nothing_is_dropped_or_assumed_in_silence(api, old, new, code, name):
    assert name in messages(read_utchem(api, edited(old, new)), code)


@pytest.mark.parametrize(
    ("deck", "message"),
    [
        (edited(HEIGHTS, HEIGHTS.replace("0.15", "O.15")), "Line 79: expected a number for HBNS71"),
        (edited(HEIGHTS, HEIGHTS.replace("0.12", "O.12")), "Line 79: expected a number for HBNS70"),
        (edited(HEIGHTS, HEIGHTS[:-5]), "Line 80: expected a number for HBNC72"),
        (edited(HEIGHTS, HEIGHTS.replace(".", ",")), "Line 79: '0,12' reads as two values"),
        (edited(HEIGHTS, HEIGHTS.replace("0.03", "3")), "Line 79: binodal_heights.1"),
        (edited("0.5 0.8 0.5 0.8", "0.8 0.5 0.8 0.5"), "Line 91: CSEL must be below"),
        (edited("0.5 0.8 0.5 0.8", "3e4 5e4 0 0"), "Line 91: No brine holds"),
        (edited("0. 1. 0.0002", "0.6 1. 0.0002"), "Line 71: Tie lines would cross"),
        (DECK[: DECK.index("CC Limits")], "was not found"),
        (DECK[: DECK.index("CC Plait")], "no phase-behaviour records"),
    ],
    ids=range(10),
)
def test_a_broken_deck_is_told_where(api, deck, message):
    assert message in problem_of(send_utchem(api, deck), 422)["detail"]


def test_an_exported_slug_that_has_been_given_its_well(api):
    heading = " ".join(f"C(M,{k},1)" for k in range(1, 9))
    deck = edited("CC Slug\n*---- ID QI(M,L) C(M,KC,L)", f"CC Slug\n*-- {heading}")
    assert read_utchem(api, deck)["formulation"] == read_utchem(api, DECK)["formulation"]


def test_a_well_s_phases_are_mixed_by_rate(api):
    rows = "1 0.002 1 0 0 0 0.9 0 0 0\n 1 9*0.\n 1 0.0005 0.9 0 0.1 0 0.3 0 0 0"
    result = read_utchem(api, edited("1 0.002 0.965 0. 0.02 0.15 0.55 0.01 0.01 0.005\n   1 9*0.\n   1 9*0.", rows))
    (surfactant,) = result["formulation"]["surfactants"]
    assert surfactant["wt_pct"] / surfactant["density_g_per_ml"] == pytest.approx(2)
    assert result["salinity"] == pytest.approx((2 * 0.9 + 0.45 * 0.3) / 2.45)
    assert "phases_merged" in codes(result)


def test_clay_does_not_soften_the_slug(api):
    salinities = []
    for deck in (DECK, edited("0. 0.25 0.45", "0.2 0.25 0.45")):
        result = read_utchem(api, deck)
        request = {name: result[name] for name in ("formulation", "salinity", "exchange")}
        salinities.append(api.post("microemulsion/flash", **request)["effective_salinity"])
    assert result["exchange"]["clay_capacity_meq_per_ml"] == 0.2
    assert salinities[1] == pytest.approx(salinities[0], rel=1e-3)
