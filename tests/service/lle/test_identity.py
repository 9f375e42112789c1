"""Which compound a component is taken for, and what is filled in from that."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from service.catalog.entries import CosolventRecord
from service.errors import InvalidInput
from service.lle.components import Component
from service.lle.diagram import LleDiagramRequest, diagram
from service.lle.flash import LleFlashRequest, flash
from service.lle.identity import _identified
from service.lle.lookup.molecules import by_name, from_smiles
from service.lle.lookup.names import USUAL_NAMES
from service.lle.system import SystemRequest
from tests.support.server import ROOT

UNIFAC = {"type": "unifac"}
NRTL = {"type": "nrtl", "tau": [[0, 3], [3, 0]], "alpha": 0.2}


def system(context, *components, model=UNIFAC, bases=(), **more):
    listed = [{"name": each} if isinstance(each, str) else {"name": "it"} | each for each in components]
    return SystemRequest(components=listed, model=model, temperature_k=298.15, **more).system(context, bases)


def refusal(context, *components, **more):
    with pytest.raises(InvalidInput) as raised:
        system(context, *components, **more)
    return raised.value


def codes(found):
    return {notice.code for notice in found.notices}


@pytest.mark.parametrize(
    "component",
    [
        "IBA",
        "Isobutanol",
        "78-83-1",
        "OCC(C)C",
        "InChI=1S/C4H10O/c1-4(2)3-5/h4-5H,3H2,1-2H3",
        {"smiles": "C(C)(C)CO"},
        {"cas_number": "78-83-1"},
        {"inchi": "InChI=1S/C4H10O/c1-4(2)3-5/h4-5H,3H2,1-2H3"},
        {"name": "toluene", "smiles": "CC(C)CO", "cas_number": "78-83-1"},
    ],
)
def test_every_way_to_name_isobutanol(context, component):
    found = system(context, "water", component).components.each[1]
    assert (found.identity.smiles, found.identity.cas_number) == ("CC(C)CO", "78-83-1")
    assert found.molar_mass_g_per_mol == pytest.approx(74.12, abs=0.01)


def test_an_edited_entry_with_no_structure_is_still_not_the_plant_hormone(context):
    entry = context.catalog().cosolvents.get("IBA")
    edited = CosolventRecord.model_validate(entry.model_dump() | {"smiles": None})
    assert _identified(Component(name="IBA"), edited, "", []).identity.smiles == "CC(C)CO"
    assert _identified(Component(name="IBA"), edited.model_copy(update={"aliases": []}), "", []).identity is None


def test_the_catalogs_structures_have_its_molar_masses_and_the_librarys_names(context):
    catalog, compared = context.catalog(), 0
    for entry in (*catalog.cosolvents.entries, *catalog.oils.entries, *catalog.surfactants.entries):
        if entry.smiles and entry.molar_mass_g_per_mol:
            assert from_smiles(entry.smiles).molar_mass == pytest.approx(entry.molar_mass_g_per_mol, abs=0.4)
        if entry.smiles and (listing := by_name([*entry.aliases, entry.name][0])) and entry.name not in ("SDS", "AOT"):
            assert listing.molecule.is_like(from_smiles(entry.smiles)), entry.name
            compared += 1
    assert compared > 30


@pytest.mark.parametrize(
    "name", ["alcohol", "oil", "B", "12", "C4H10O", "C2H5OH", "Oil A", "CO", "PCB", "CC O", "InChI=1S/x"]
)
def test_what_names_no_one_compound_is_refused(context, name):
    assert refusal(context, "water", name).field == "components.1.smiles"


@settings(max_examples=60)
@given(st.text("CcONH[]()=#12+-.*@ é", min_size=1, max_size=12).filter(str.strip))
def test_any_text_is_a_compound_or_is_refused(context, text):
    try:
        found = system(context, "water", text)
    except InvalidInput as error:
        assert error.field.startswith("components")
    else:
        assert found.components.identities[1].molar_mass_g_per_mol > 0


@pytest.mark.parametrize(
    ("component", "field"),
    [
        ({"smiles": "C1CC"}, "smiles"),
        ({"smiles": "C*"}, "smiles"),
        ({"cas_number": "64-17-6"}, "cas_number"),
        ({"smiles": "CCO", "cas_number": "108-88-3"}, "cas_number"),
        ("sodium chloride", "name"),
        ("SDS", "name"),
        ({"smiles": "C[N+](C)(C)CC(=O)[O-]"}, "name"),
        ({"smiles": "CCO.O"}, "name"),
    ],
)
def test_bad_structures_and_ions_are_refused(context, component, field):
    assert refusal(context, "water", component).field == f"components.1.{field}"


def test_assumptions_are_told(context):
    assert "isomer_assumed" in codes(system(context, "water", "xylene"))
    assert "isomer_assumed" not in codes(system(context, "water", "o-xylene", "n-butanol", "1-octanol"))
    assert "film_ignored" in codes(system(context, "water", "C10E4", "decane"))
    assert refusal(context, "water", "decane", salt_wt_pct=3).field == "salt_wt_pct"


def test_a_missing_pair_drops_its_table_and_is_never_zero(context):
    found = system(context, "aniline", "DMSO")
    tables = found.model.tables_for(found.components)
    reasons = {each.table: each.reason for each in tables.dropped}
    assert "lacks the pair of groups ACNH2 and DMSO" in reasons["original"]
    assert "'DMSO'" in reasons["lyngby"]
    assert "original_2" in tables.used
    assert "ACNH2 and DMSO" in str(refusal(context, "aniline", "DMSO", model=UNIFAC | {"tables": ["original"]}))
    assert "'it'" in str(refusal(context, "water", {"smiles": "C[Sn](C)(C)C"}))


@pytest.mark.parametrize(
    ("calibration", "field"),
    [
        ({"ternary": 1.0}, "ternary"),
        ({"covariance": [[1.0]]}, "covariance"),
        ({"table_weights": {"lle": 1.0}, "covariance": [[-1.0]]}, "covariance"),
        ({"pairs": [{"component_i": "water", "component_j": "hexane"}] * 2}, "pairs.1"),
    ],
)
def test_a_calibration_that_does_not_fit_the_mixture_is_refused(context, calibration, field):
    components, model = [{"name": "water"}, {"name": "hexane"}], UNIFAC | {"calibration": calibration}
    with pytest.raises(InvalidInput) as raised:
        flash(LleFlashRequest(components=components, model=model, temperature_k=298.15, feed=[0.5, 0.5]), context)
    assert raised.value.field == f"model.calibration.{field}"


def test_masses_volumes_sizes_and_critical_constants_are_filled(context):
    """The values are from the CRC Handbook, and from Poling, Prausnitz and O'Connell."""
    by_volume = system(context, "water", "toluene", model=NRTL, bases=["volume"])
    assert by_volume.components.per_mole("volume") == pytest.approx([18.07, 106.85], rel=1e-3)
    assert "looked_up" in codes(by_volume)
    uniquac = system(context, "water", "toluene", model={"type": "uniquac", "tau": [[1, 0.3], [0.1, 1]]})
    assert np.array([uniquac.model.r, uniquac.model.q]) == pytest.approx(np.array([[0.92, 3.9228], [1.4, 2.968]]))
    assert "sizes_assumed" in codes(uniquac)
    model = system(context, "water", "toluene", model={"type": "peng_robinson", "acentric_factor": [0.3, 0.2]}).model
    assert model.critical_temperature_k == pytest.approx([647.1, 591.75], abs=0.1)
    assert model.critical_pressure_mpa == pytest.approx([22.064, 4.108], rel=0.01)
    assert model.acentric_factor == [0.3, 0.2]


def test_what_is_given_is_kept(context):
    own = {"name": "toluene", "molar_mass_g_per_mol": 100, "density_g_per_ml": 0.5}
    found = system(context, {"name": "water", "density_g_per_ml": 2}, own, model=NRTL, bases=["volume"]).components
    assert found.per_mole("volume") == pytest.approx([18.015 / 2, 200])
    assert [each.component for each in found.identities] == ["water"]
    assert system(context, "water", "toluene", model=NRTL).notices == []


def test_threads_agree(context):
    def tables(_):
        found = system(context, "water", "1,4-dioxane", "octane")
        return found.mixture.tobytes()

    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(tables, range(8)))) == 1


IN_A_NEW_PROCESS = """
import json, sys, threading
sockets, importers = [], set()

def watch(event, arguments):
    if event.startswith("socket.") and (event != "socket.__new__" or arguments[1] != socket.AF_UNIX):
        sockets.append(event)
    if event == "import" and arguments[0] in LIBRARIES:
        importers.add(threading.current_thread() is threading.main_thread())

import asyncio, socket, httpx
from api.app import create_app
from benchmarks.transport import arrow_body
from service.settings import Settings
from service.startup.seed import prepare_store
from tests.support.calls import example
LIBRARIES = {"chemicals", "thermo", "rdkit", "fluids"}

async def main():
    app = create_app(Settings(database_url=sys.argv[1]))
    prepare_store(app.state.context.database)
    client = httpx.AsyncClient(transport=httpx.ASGITransport(app), base_url="http://localhost")

    async def post(path, body):
        response = await client.post(f"/v1/{path}", json=body)
        assert response.is_success, response.text

    async with app.router.lifespan_context(app):
        await post("microemulsion/flash", example("microemulsion/flash/formulation_1"))
        await post("lle/flash", {"preset": "hosseini2020_uniquac", "feed": [0.3, 0.6996, 0.0004]})
        arrow = {"content-type": "application/vnd.apache.arrow.stream"}
        (await client.post("/v1/microemulsion/batch", content=arrow_body(3), headers=arrow)).raise_for_status()
        early = sorted((LIBRARIES | {"pandas"}) & sys.modules.keys())
        sys.addaudithook(watch)
        components = [{"name": "water"}, {"name": "2-ethylhexyl acetate"}, {"name": "CCCCCCCCC(C)(C)CCO"}]
        request = {"components": components, "model": {"type": "unifac"}, "temperature_k": 300}
        await post("lle/flash", request | {"feed": [0.5, 0.2, 0.3]})
        await post("lle/flash", request | {"components": components[:2], "feed": [0.5, 0.5], "feed_basis": "volume"})
        print(json.dumps([early, sockets, sorted(importers)]))

asyncio.run(main())
"""


def test_the_libraries_load_on_first_use_off_the_event_loop_and_open_no_socket(tmp_path):
    command = [sys.executable, "-c", IN_A_NEW_PROCESS, f"sqlite:///{tmp_path / 'winsor.db'}"]
    ran = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert ran.stdout.splitlines()[-1:] == ["[[], [], [false]]"], ran.stderr


@pytest.mark.parametrize(
    "name", ["petroleum ether", "benzine", "PEG", "PEG 400", "polyethylene glycol", "polystyrene", "hexanes", "vinegar"]
)
def test_polymers_cuts_and_solutions_are_refused(context, name):
    assert "a polymer, a cut or a solution" in str(refusal(context, "water", name))


def test_an_abbreviation_is_only_one_of_the_usual(context):
    found = system(context, "DEA", "THF", "dcm", "MEG", model=NRTL | {"tau": np.zeros((4, 4)).tolist()}, bases=["mass"])
    assert [each.smiles for each in found.components.identities] == ["OCCNCCO", "C1CCOC1", "ClCCl", "OCCO"]
    assert codes(found) == {"looked_up"}
    assert refusal(context, "water", "DBP").field == "components.1.smiles"
    assert all(map(by_name, USUAL_NAMES.values()))


def test_a_loose_synonym_is_doubted_and_a_systematic_name_is_not(context):
    for name in ("wood alcohol", "cellosolve", "TEA"):
        assert "compound_assumed" in codes(system(context, "water", name)), name
    for name in ("methyl isobutyl ketone", "methylene chloride", "furfural", "N-methylpyrrolidone", "c1ccccc1"):
        assert "compound_assumed" not in codes(system(context, "H2O", name)), name


def test_a_refusal_by_unifac_names_the_molecule(context):
    assert "dimethyl sulfoxide" in str(refusal(context, "aniline", "DMSO", model=UNIFAC | {"tables": ["original"]}))


def test_a_salt_that_was_looked_up_is_doubted(context):
    assert "salt_as_liquid" in codes(system(context, "water", "NaCl", model=NRTL, bases=["mass"]))
    assert system(context, "water", "NaCl", model=NRTL).notices == []


def test_a_diagram_is_drawn_on_the_basis_asked_for(context):
    components = [{"name": name, "molar_mass_g_per_mol": mass} for name, mass in (("A", 20), ("B", 80))]
    request = {"components": components, "model": NRTL, "temperatures": {"start_k": 300, "stop_k": 310, "points": 2}}
    by_mole, by_mass = (
        diagram(LleDiagramRequest(**request, feed=[0.5, 0.5], drawn_basis=basis), context) for basis in (None, "mass")
    )
    x = by_mole.solubility[0].rich
    assert by_mass.basis == "mass" and by_mass.feed == pytest.approx([0.2, 0.8])
    assert by_mass.solubility[0].rich == pytest.approx(x / (x + 4 * (1 - x)))
