"""Short ways to call the API and to load the examples."""

import json

from tests.support.server import ROOT, wait_until

PHASES = ("excess_oil", "microemulsion", "excess_brine")
# K, α_T and β, with which an optimum follows each condition.
SHIFTS = {"eacn_coefficient": 0.17, "temperature_coefficient_per_k": 0.01, "pressure_coefficient_per_mpa": 0.004}


class Api:
    def __init__(self, client):
        self.client = client

    def post(self, path, **body):
        response = self.client.post(f"/v1/{path}", json=body)
        assert response.is_success, response.text
        return response.json()

    def get(self, path, **query):
        response = self.client.get(f"/v1/{path}", params=query)
        assert response.is_success, response.text
        return response.json()

    def refused(self, path, status=422, **body):
        return problem_of(self.client.post(f"/v1/{path}", json=body), status)

    def finish(self, job):
        def if_finished():
            now = self.get(f"fits/{job['id']}", wait_s=5)
            return now if now["finished_at"] else None

        return wait_until(if_finished, 180)

    def fit(self, **body):
        job = self.finish(self.post("fits", **body))
        assert job["status"] == "succeeded", job["error"]
        return job["result"]


def problem_of(response, status):
    assert response.status_code == status, response.text
    assert response.headers["content-type"] == "application/problem+json"
    assert response.json()["status"] == status
    return response.json()


def example(name):
    return json.loads((ROOT / "examples" / f"{name}.json").read_text(encoding="utf-8"))


def case(name):
    """The route, without its /v1/, and the request of a file under tests/data/requests."""
    stored = json.loads((ROOT / "tests/data/requests" / f"{name}.json").read_text(encoding="utf-8"))
    return stored["route"].removeprefix("/v1/"), stored["request"]


def formulation(name="formulation_1", model=None, **changes):
    """An example's formulation, with some fields and some of its model's replaced."""
    base = example(f"microemulsion/{'diagram' if name.startswith('trs') else 'flash'}/{name}")["formulation"]
    return base | changes | {"model": base["model"] | (model or {})}


def predicted(names, **changes):
    """A formulation of catalog surfactants, whose HLD is predicted from their Cc."""
    surfactants = [{"name": name, "wt_pct": 1, "head_area_angstrom2": 60, "density_g_per_ml": 1} for name in names]
    model = {"type": "hld_nac", "length_angstrom": 15, "optimum_solubilization_ratio": 8}
    return {
        "surfactants": surfactants,
        "oil": {"name": "decane"},
        "temperature_c": 35,
        "salinity_unit": "g_per_100ml",
        "model": model,
    } | changes


def own_volumes(recipe):
    """Each chemical's share of the whole volume, from its dose."""
    basis = 1 - recipe["oil_fraction"] if recipe["concentration_basis"] == "aqueous" else 1
    chemicals = recipe["surfactants"] + recipe["cosolvents"]
    return {each["name"]: basis * each["wt_pct"] / 100 / each["density_g_per_ml"] for each in chemicals}


def codes(result):
    return {warning["code"] for warning in result["warnings"]}


def messages(result, code):
    return " ".join(warning["message"] for warning in result["warnings"] if warning["code"] == code)


def volumes(result):
    present = {phase["name"]: phase["volume_fraction"] for phase in result["phases"]}
    return [present.get(name, 0.0) for name in PHASES]
