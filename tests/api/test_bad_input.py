import json

import pytest

from tests.support.calls import codes, formulation, problem_of

FLASH = "microemulsion/flash"
BODY = json.dumps({"formulation": formulation(), "salinity": 38000})


@pytest.mark.parametrize(
    ("old", "new", "field", "message"),
    [
        (
            '"length_angstrom"',
            '"lenght_angstrom"',
            "formulation.model.lenght_angstrom",
            "Did you mean 'length_angstrom'",
        ),
        ('"salinity"', '"salinty"', "salinty", "Did you mean 'salinity'"),
        ("38000", "NaN", "salinity", ""),
        ("38000", "1e999", "salinity", ""),
        ("38000", "true", "salinity", "number"),
        ("0.75", "-1", "formulation.surfactants.0.wt_pct", "greater than or equal to 0"),
        ("0.75", "99", "formulation.surfactants", "over 100"),
        ("0.75", "60", "formulation.oil_fraction", "% of the volume"),
        ("C15-18-IOS", "C15-18-OIS", "formulation.surfactants.1.density_g_per_ml", "Did you mean 'C15-18-IOS'"),
        ("C15-18-IOS", "SDS", "formulation.surfactants.1.density_g_per_ml", "head_area_angstrom2"),
        ("C15-18-IOS", "c16 17 7po SULFATE", "formulation.surfactants.1.name", "already in use"),
        ('"ppm"', '"wt_pct"', "formulation.model.optimum_salinity", "Check salinity_unit"),
        ('"hld_nac"', '"hld"', "formulation.model", "hand"),
        ("38000}", "38000", "", "not valid JSON"),
        ("38000", "[" * 5000, None, "nested"),
    ],
    ids=lambda value: str(value)[:20],
)
@pytest.mark.parametrize("route", ["flash", "diagram"])
def test_a_problem_names_the_field_and_the_remedy(api, route, old, new, field, message):
    problem = problem_of(api.client.post(f"/v1/microemulsion/{route}", content=BODY.replace(old, new)), 422)
    assert message in problem["detail"]
    assert field is None or problem["errors"][0]["field"] == field


@pytest.mark.parametrize(
    "body", [b"", b"\xff\xfe\x00", b"\x80abc", b"null", b'{"formulation_id": "\\ud800"}', b"1" * 5000]
)
@pytest.mark.parametrize("route", [FLASH, "lle/flash", "lle/batch", "fits", "oils"])
def test_a_broken_body_is_a_problem(api, route, body):
    assert problem_of(api.client.post(f"/v1/{route}", content=body), 422)["detail"]


def test_a_legal_number_in_the_wrong_unit_is_warned_about(api):
    assert "unusual_temperature" in codes(api.post(FLASH, formulation=formulation(temperature_c=311), salinity=38000))
    assert "unusual_salinity" in codes(api.post(FLASH, formulation=formulation(), salinity=3.8))
    assert "unusual_pressure" in codes(api.post(FLASH, formulation=formulation(pressure_mpa=300), salinity=38000))


def test_a_coefficient_on_file_is_not_lent_to_other_surfactants(api):
    recipe = formulation(surfactants=[{"name": "C19-23-IOS", "wt_pct": 1}], cosolvents=[{"name": "SBA", "wt_pct": 2}])
    assert "On file: 11 for" in api.refused(FLASH, formulation=recipe, salinity=38000)["detail"]


def test_unknown_things(api):
    assert "Did you mean" in api.refused(FLASH, 404, formulation_id="Mu 2017 formulation 9", salinity=1)["detail"]
    assert problem_of(api.client.get("/v1/nothing"), 404) and problem_of(api.client.get(f"/v1/{FLASH}"), 405)


def test_a_long_body_gets_the_same_answers(api):
    for body, status in ((BODY, 200), (BODY.replace("0.75", "-1"), 422)):
        assert api.client.post("/v1/microemulsion/diagram", content=body + " " * 100_000).status_code == status
