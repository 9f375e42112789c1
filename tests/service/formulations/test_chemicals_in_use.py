"""No edit to the catalog leaves a saved formulation unusable, or pointing at another chemical."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from service.catalog import entries
from service.catalog.catalog import Catalog
from service.catalog.entries import CosolventEntry, OilEntry, SurfactantEntry
from service.errors import Conflict, InvalidInput
from service.formulations.chemicals_in_use import ChemicalInUse, protecting_formulations
from service.formulations.prepared import prepare_formulation
from service.formulations.saved import FORMULATIONS, FormulationEntry
from service.store.bulk import import_all
from service.store.database import Database
from service.store.documents import name_key
from service.store.migration import migrate
from tests.support.stores import all_rows

SURFACTANTS, COSOLVENTS, OILS = map(protecting_formulations, (entries.SURFACTANTS, entries.COSOLVENTS, entries.OILS))

SIZES = {"molar_mass_g_per_mol": 400, "head_area_angstrom2": 50, "density_g_per_ml": 1}
HLD = {"family": "anionic", "characteristic_curvature": -1, "eacn_coefficient": 0.17}
SOAP = {"name": "soap", "aliases": ["lot 7", "unused alias"], **SIZES, **HLD}
COEFFICIENTS = [{"k_surfactant": 9, "surfactants": ["soap"]}, {"k_oil": 0.2, "k_surfactant": 3}]
ALCOHOL = {"name": "alcohol", **SIZES, "partition_coefficients": COEFFICIENTS}
MODEL = {"type": "hld_nac", "length_angstrom": 24, "optimum_solubilization_ratio": 12}


def saved(name, **changes):
    formulation = {
        "surfactants": [{"name": "Lot-7", "wt_pct": 1}],
        "cosolvents": [{"name": "alcohol", "wt_pct": 1}],
        "oil": {"blend": [{"name": "crude", "fraction": 1}]},
        "temperature_c": 25,
        "model": MODEL,
    }
    return FormulationEntry(name=name, formulation=formulation | changes)


def completed(database, name):
    return prepare_formulation(FORMULATIONS.read(database, name).formulation, Catalog(database, "")).formulation


@pytest.fixture
def database(database_url):
    database = Database(database_url)
    with database.writing() as session:
        migrate(session)
    SURFACTANTS.create(database, SurfactantEntry(**SOAP))
    COSOLVENTS.create(database, CosolventEntry(**ALCOHOL))
    OILS.create(database, OilEntry(name="crude", eacn=9))
    for name in ("first", "second"):
        FORMULATIONS.create(database, saved(name))
    yield database
    database.engine.dispose()


def edit_soap(database, **changes):
    return SURFACTANTS.update(database, "soap", SurfactantEntry(**SOAP | changes), None)


def test_a_harmful_edit_names_the_formulations_and_changes_nothing(database):
    other = {"surfactants": [{"name": "inline", "wt_pct": 1, **SIZES, **HLD}], "cosolvents": [], "oil": {"eacn": 8}}
    FORMULATIONS.create(database, saved("unrelated", **other))
    rows = [OilEntry(name="new oil", eacn=3), OilEntry(name="crude", eacn=None, density_g_per_ml=0.8)]
    harmful = {
        "delete a surfactant": lambda: SURFACTANTS.delete(database, "soap", None),
        "delete a co-solvent": lambda: COSOLVENTS.delete(database, "alcohol", None),
        "delete a blend's oil": lambda: OILS.delete(database, "crude", None),
        "rename": lambda: OILS.update(database, "crude", OilEntry(name="Brent", eacn=9), None),
        "drop an alias": lambda: edit_soap(database, aliases=[]),
        # K^S would fall from 9 to the general 3, and every flash would still succeed.
        "rename what a coefficient names": lambda: edit_soap(database, name="sulfate"),
        "take over an alias": lambda: SURFACTANTS.create(
            database, SurfactantEntry(**SOAP | {"name": "lot 7", "aliases": [], "head_area_angstrom2": 90})
        ),
        "remove a size": lambda: edit_soap(database, head_area_angstrom2=None),
        "remove what HLD needs": lambda: edit_soap(database, characteristic_curvature=None),
        "remove coefficients": lambda: COSOLVENTS.update(
            database, "alcohol", CosolventEntry(name="alcohol", **SIZES), None
        ),
        "import with no EACN": lambda: import_all(database, OILS, [], {name_key(r.name): r for r in rows}, True),
    }
    before = all_rows(database), database.revision()
    for label, edit in harmful.items():
        with pytest.raises(ChemicalInUse, match=r": 'first', 'second'\. "):
            edit()
        assert (all_rows(database), database.revision()) == before, label


def test_harmless_edits_go_through(database):
    before = completed(database, "first")
    SURFACTANTS.create(database, SurfactantEntry(name="unused", **SIZES))
    SURFACTANTS.update(database, "unused", SurfactantEntry(name="renamed"), None)
    SURFACTANTS.delete(database, "renamed", None)
    OILS.update(database, "crude", OilEntry(name="Brent", aliases=["crude"], eacn=9), None)
    assert completed(database, "first") == before
    edit_soap(database, aliases=["lot 7"], head_area_angstrom2=60)
    assert completed(database, "first").surfactants[0].head_area_angstrom2 == 60
    for name in ("first", "second"):
        FORMULATIONS.update(database, name, saved(name, oil={"name": "crude", "eacn": 9}), None)
    OILS.delete(database, "Brent", None)
    assert completed(database, "first").oil.eacn == 9


def test_a_formulation_that_awaits_a_fit_is_protected_and_blocks_nothing_else(database):
    FORMULATIONS.delete(database, "second", None)
    FORMULATIONS.update(database, "first", saved("unfitted", model={"type": "hld_nac"}), None)
    edit_soap(database, head_area_angstrom2=60)
    with pytest.raises(ChemicalInUse, match="'unfitted'"):
        edit_soap(database, head_area_angstrom2=None)


def test_of_a_save_and_a_delete_that_race_exactly_one_wins(database, database_url):
    other = Database(database_url)
    with ThreadPoolExecutor(2) as pool:
        for k in range(10):
            name = SURFACTANTS.create(database, SurfactantEntry(name=f"soap {k}", **SIZES, **HLD)).name
            save = pool.submit(FORMULATIONS.create, database, saved(name, surfactants=[{"name": name, "wt_pct": 1}]))
            delete = pool.submit(SURFACTANTS.delete, other, name, None)
            (failure,) = [future.exception() for future in (save, delete) if future.exception()]
            assert isinstance(failure, InvalidInput | ChemicalInUse)
    with pytest.raises(InvalidInput, match="not in the catalog"):
        FORMULATIONS.create(database, saved("too late", surfactants=[{"name": "deleted", "wt_pct": 1}]))
    other.engine.dispose()


def test_a_new_name_cannot_change_a_chemical_that_is_described_inline(database):
    inline = {"surfactants": [{"name": "LabSurf", "wt_pct": 1, **SIZES}], "model": MODEL | {"optimum_salinity": 4e4}}
    FORMULATIONS.create(database, saved("inline", **inline))
    with pytest.raises(ChemicalInUse, match="'inline'"):
        SURFACTANTS.create(database, SurfactantEntry(name="other", aliases=["lab-surf"], family="ethoxylate"))
    assert SURFACTANTS.create(database, SurfactantEntry(name="LabSurf", family="anionic", **SIZES)).version == 1


def test_an_alias_names_one_chemical(database):
    for alias in ("Lot 7", "soap"):
        with pytest.raises(Conflict, match="already names 'soap'"):
            SURFACTANTS.create(database, SurfactantEntry(name="other", aliases=[alias]))
