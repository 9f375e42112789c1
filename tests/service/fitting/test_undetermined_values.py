"""What a fit did not determine is said wherever its formulation is used. The scans are synthetic."""

import numpy as np

from service.formulations.schema import Formulation
from service.formulations.undetermined import undetermined_notices, with_undetermined
from service.microemulsion.flash import FlashRequest, flash
from tests.support import calls, synthetic_campaigns
from tests.support.synthetic import fit, fit_scan
from tests.support.synthetic_scans import pipettes, scan

SEEN = {20000: "I", 30000: "I", 40000: "III", 44000: "III", 50000: "II", 60000: "II"}


def doubts(context, formulation):
    """Through JSON, as a saved formulation goes."""
    request = FlashRequest(formulation=formulation.model_dump(mode="json", exclude_none=True), salinity=41000)
    return " ".join(each.message for each in flash(request, context).warnings if each.code == "undetermined_parameter")


def test_a_scan_of_types_leaves_a_doubt_until_the_value_is_given_or_fitted(context):
    types = [{"salinity": salinity, "winsor_type": seen} for salinity, seen in SEEN.items()]
    guessed = fit_scan(context, types).formulation
    assert "σ*" in (said := doubts(context, guessed)) and "length L" in said and "S*" not in said
    said = doubts(context, guessed.with_model(optimum_solubilization_ratio=12.0))
    assert "σ*" not in said and "length L" in said
    measured = fit_scan(context, scan(pipettes), formulation=guessed.model_dump(exclude_none=True)).formulation
    assert measured.model.estimates is None and not doubts(context, measured)


def test_slopes_that_moved_together_leave_a_doubt(context):
    rng, reference = np.random.default_rng(0), synthetic_campaigns.REFERENCE
    states = [reference | {"temperature_c": 25 + 15 * k, "eacn": 8 + k} for k in range(4)]
    scans = [synthetic_campaigns.scan(state, rng) for state in states]
    result = fit(context, type="campaign", formulation=synthetic_campaigns.UNKNOWN, scans=scans)
    said = doubts(context, result.formulation)
    assert "temperature coefficient" in said and "change in ln σ* per kelvin" in said


def test_a_value_outside_the_model_leaves_a_doubt_too(context):
    free = ["optimum_salinity", "optimum_solubilization_ratio", "length_angstrom", "k_surfactant"]
    tubes = [{"salinity": salinity, "winsor_type": seen} for salinity, seen in SEEN.items()]
    assert "film-brine partition coefficient of" in doubts(
        context, fit_scan(context, tubes, parameters=free).formulation
    )


def test_a_doubt_names_whose_value_it_is():
    formulation = Formulation.model_validate(
        calls.formulation(oil={"name": "Well 7", "eacn": 9.5}, effective_salinity={"calcium_slope": 0.5})
    )
    paths = [("oil", "eacn"), ("cosolvents", 0, "k_surfactant"), ("effective_salinity", "calcium_slope")]
    marked = with_undetermined(formulation, dict.fromkeys(paths, True))
    (notice,) = undetermined_notices(marked)
    assert all(
        words in notice.message for words in ("EACN of Well 7 (9.5)", "coefficient of SBA", "calcium slope (0.5)")
    )
