"""What a tie-line fit assumes and doubts. All data are synthetic."""

import numpy as np
import pytest

from service.errors import InvalidInput
from service.fitting.requests import FIT_REQUEST
from service.fitting.tie_lines.complete import complete_tie_lines
from service.fitting.tie_lines.names import carrier_and_solvent
from service.fitting.tie_lines.schema import TieLineFit
from service.importing.datasets import ImportOptions, import_dataset
from service.jobs import fits
from service.lle.activity_models.conventions import Energies
from service.lle.components import Component, Components
from service.lle.salts import is_salt
from tests.support.calls import case
from tests.support.synthetic import completed, fit, said
from tests.support.tie_lines import TYPE_1, fit_lines, request_for, split, ternary_lines, warned


@pytest.fixture(scope="module")
def lines(context):
    return ternary_lines(context, TYPE_1)


def test_a_doubt_about_the_sheet_is_one_about_its_fit(context):
    content = b"T/K,upper a,upper b,lower a,lower b\n300,0.1,0.9,0.8,0.2\n320,0.15,0.85,0.7,0.3\n"
    for name, basis, count in (("unsure", None, 1), ("sure", "mole", 0)):
        options = ImportOptions(name=name, type="tie_lines", basis=basis)
        import_dataset(content, options, context.database, context.settings)
        job = fits.submit(FIT_REQUEST.validate_python({"type": "tie_lines", "dataset_id": name}), context)
        assert [each.code for each in job.warnings if each.level == "doubt"] == ["basis_assumed"] * count


def test_a_trace_that_is_missed_is_doubted(context, lines):
    assert "traces_missed" not in warned(fit_lines(context, lines, starts=20))
    leaner = lines.copy()
    leaner[np.arange(len(lines)), lines[:, :, 0].argmin(axis=1), 0] *= [1e-3] * 3 + [1] * 5
    result = fit_lines(context, leaner / leaner.sum(axis=2, keepdims=True), starts=20)
    assert "of A by a factor" in said(result, "traces_missed") and "relative" in said(result, "traces_missed")


def test_brine_is_not_split(context):
    result = fit(context, **case("liquids/judged_by_mole")[1], starts=30)
    assert "NRTL treats salt as" in said(result, "salt_as_liquid")
    for salt in (0.002, 0.01, 0.03, 0.1):
        assert len(split(context, result.model, (0, salt, 1 - salt), 298.15)) == 1


def test_a_salt_is_known_by_its_structure_name_or_formula():
    salts = [{"name": name} for name in ("NaCl", "K2HPO4", "(NH4)2SO4", "Trisodium citrate")]
    salts += [{"name": "x", "inchi": "InChI=1S/ClH.Na/h1H;/q;+1/p-1"}, {"name": "x", "smiles": "[K+].[Cl-]"}]
    others = [{"name": name} for name in ("K", "NMP", "Naphthalene", "tetrabutylammonium bromide")]
    others += [{"name": "x", "inchi": "InChI=1S/H3N/h1H3"}, {"name": "x", "smiles": "CCn1cc[n+](C)c1.[Cl-]"}]
    assert [each for each in salts + others if is_salt(Component(**each))] == salts


def test_a_plentiful_solute_is_not_taken_for_the_solvent():
    organic = np.array([[0.15, 0.75, 0.1], [0.08, 0.65, 0.27], [0.03, 0.42, 0.55]])
    glycol = np.array([[0.965, 0.0345, 0.0005], [0.98, 0.0196, 0.0004], [0.99, 0.0096, 0.0004]])
    components = Components([Component(name=name) for name in ("glycol", "toluene", "heptane")])
    for liquids in ([organic, glycol], [glycol, organic]):
        assert carrier_and_solvent(np.stack(liquids, axis=1), components, None) == (2, 0)


def test_nrtl_with_no_values_takes_the_usual_alpha(context, lines):
    notices = []
    assert completed(context, notices, **request_for(lines, model={"type": "nrtl"})).model.alpha == 0.2
    assert "model_assumed" in [each.code for each in notices]


@pytest.mark.parametrize(("printed", "unit"), [("K", "k"), ("cal/mol", "cal_per_mol"), ("J/mol", "j_per_mol")])
def test_a_unit_may_be_as_a_handbook_prints_it(printed, unit):
    assert Energies(unit=printed, constant=[[0, 1], [1, 0]]).unit == unit


def test_a_refusal_names_the_rows_with_no_temperature(context):
    line = {"liquids": [[0.9, 0.1], [0.1, 0.9]]}
    observations = [line | {"temperature_k": 300}, line, line]
    request = TieLineFit(
        type="tie_lines", components=[{"name": "A"}, {"name": "B"}], model={"type": "nrtl"}, observations=observations
    )
    with pytest.raises(InvalidInput, match="no temperature: 2, 3"):
        complete_tie_lines(request, context, [])
