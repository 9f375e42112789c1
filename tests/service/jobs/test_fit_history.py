"""Fits and datasets as a history shows them: names, filters, and where the data came from. No fit is run."""

import hashlib

import pytest
from sqlalchemy import update

from service.context import Context
from service.datasets.saved import DATASETS, DatasetUpdate
from service.fitting.requests import FIT_REQUEST
from service.importing.datasets import ImportOptions, import_dataset
from service.jobs import fits
from service.jobs.fits import MAX_OTHER_NAMES, FitRename
from service.settings import Settings
from service.startup.seed import prepare_store
from service.store.tables import FitJobRow
from tests.support.calls import example, formulation
from tests.support.server import ROOT

CO2 = example("fits/co2_tension")
SCAN = {"type": "salinity_scan", "dataset_id": "riazi2009-salinity-scan", "formulation_id": "Mu 2017 TRS 10-410"}
PIPETTES = (ROOT / "examples/synthetic_pipettes.csv").read_bytes()


@pytest.fixture
def store(database_url):
    context = Context(Settings(database_url=database_url))
    prepare_store(context.database)
    return context


def post(context, request, **more):
    return fits.submit(FIT_REQUEST.validate_python(request | more), context)


def said(job):
    return " ".join(notice.message for notice in job.warnings if notice.code == "already_fitted")


def test_one_fit_keeps_every_name_and_is_found_by_each(store):
    def found(kind=None, search=""):
        page = fits.page(store.database, 10, 0, None, kind, search)
        assert page.total == len(page.items)
        return [each.name for each in page.items]

    unnamed, first, second = (post(store, CO2, name=name) for name in (None, "Ann's 100%_run", "Lot-7 é"))
    assert unnamed.id == first.id == second.id and (unnamed.name, said(first)) == (None, "")
    assert (second.name, second.other_names) == ("Ann's 100%_run", ["Lot-7 é"])
    assert "Ann's" in said(second) and "Lot-7" in said(second) and not said(fits.read(store.database, first.id))
    assert post(store, second.request.model_dump()) == fits.read(store.database, first.id)
    post(store, SCAN, name="a scan")
    assert found() == ["a scan", first.name] and found("salinity_scan") == ["a scan"]
    assert found(search="%") == found(search="LOT 7") == [first.name]

    renamed = fits.rename(store.database, first.id, FitRename(name="final"))
    assert (renamed.name, renamed.request.name, renamed.other_names) == ("final", "final", ["Lot-7 é"])
    assert found(search="Ann") == [] and found(search="lot7") == ["final"]
    assert fits.rename(store.database, first.id, FitRename(name="final", other_names=[])).other_names == []


def test_a_name_past_the_limit_is_refused_aloud(context):
    *_, last = (post(context, CO2, seed=4001, name=f"name {k}") for k in range(MAX_OTHER_NAMES + 2))
    assert len(last.other_names) == MAX_OTHER_NAMES and "is not kept" in said(last)


@pytest.mark.parametrize("kind", ["salinity_scan", "campaign"])
def test_a_name_is_no_part_of_a_key_that_goes_by_other_names(context, kind):
    measured_at = formulation(model={"optimum_wt_pct": {"SBA": 2.0}})
    request = SCAN | {"type": kind, "formulation_id": None, "formulation": measured_at, "seed": 4002}
    assert post(context, request, name="one").id == post(context, request, name="two").id


def test_other_names_for_the_chemicals_are_not_dropped_in_silence(context):
    def with_surfactant(name):
        own = {"surfactants": [{"name": name, "wt_pct": 2}], "salinity_unit": "wt_pct", "model": {"type": "hld_nac"}}
        return post(context, SCAN | {"formulation_id": None, "formulation": own})

    first, second = with_surfactant("drum A"), with_surfactant("drum B")
    assert first.id == second.id and not said(first) and "other names" in said(second)


def test_how_a_sheet_was_read_outlives_its_dataset(store):
    options = ImportOptions(name="rack 7", file_name="rack 7.csv", keep_remarked=True)
    imported = import_dataset(PIPETTES, options, store.database, store.settings)
    request = SCAN | {"dataset_id": "rack 7", "formulation_id": "Mu 2017 formulation 1"}
    (source,) = (job := post(store, request)).sources
    assert (source.name, source.sheet.file_name) == ("rack 7", "rack 7.csv")
    assert source.sheet.sha256 == hashlib.sha256(PIPETTES).hexdigest()
    assert source.sheet.report.model_dump(exclude={"cells"}) == imported.report.model_dump(exclude={"cells"})
    assert source.sheet.options == {"keep_remarked": "True"}
    assert DATASETS.page(store.database, 1, 0, order="newest").items == [imported.dataset]

    def update(**changes):
        sent = DatasetUpdate(name="rack 7", data=imported.dataset.data).model_copy(update=changes)
        return DATASETS.update(store.database, "rack 7", sent, None).sheet

    assert update(notes="A note is no edit of the data.") == source.sheet
    data = imported.dataset.data
    assert update(data=data.model_copy(update={"observations": data.observations[1:]})).edited
    assert post(store, request).sources[0].sheet.edited
    DATASETS.delete(store.database, "rack 7", None)
    assert fits.read(store.database, job.id).sources == [source]


def test_a_list_gives_the_figures_to_go_by_and_no_others(store):
    job = post(store, SCAN)

    def headline(**result):
        with store.database.writing() as session:
            session.execute(update(FitJobRow).values(status="succeeded", result=result))
        return fits.page(store.database, 10, 0, None).items[0].headline

    def optimum(salinity, ratio):
        return {
            "salinity": {"value": salinity, "interval": [0, 99]},
            "solubilization_ratio": {"value": ratio or 7, "interval": ratio and [0, 99]},
        }

    assert job.headline is None
    scan = {"formulation": formulation(), "optimum": optimum(41, None), "parameters": {}}
    fitted = headline(**scan, crossing=optimum(45, 12) | {"agrees_with_fit": True})
    assert (fitted.optimum_salinity, fitted.optimum_solubilization_ratio, fitted.salinity_unit) == (41, None, "ppm")
    warnings = [{"code": "any", "message": "Any.", "level": level} for level in ("doubt", "note")]
    crossed = headline(**scan, crossing=optimum(45, 12) | {"agrees_with_fit": False}, warnings=warnings)
    assert (crossed.optimum_salinity, crossed.optimum_solubilization_ratio, crossed.doubts) == (45, 12, 1)
    with store.database.writing() as session:
        session.execute(update(FitJobRow).values(warnings=[warnings[0], warnings[0] | {"message": "Of the request."}]))
    assert headline(**scan, crossing=None, warnings=warnings).doubts == 2
    lines = headline(tie_lines={"rmsd": 0.5, "rmsd_on_basis": 0.25, "basis": "mass"})
    assert (lines.rmsd, lines.basis, lines.optimum_salinity) == (0.25, "mass", None)
