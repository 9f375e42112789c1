"""A sheet is taught once, and the lab's next file reads by itself."""

import json

import pytest

from service.errors import Conflict, InvalidInput
from service.importing.datasets import PreviewOptions, preview
from service.importing.layouts.saved import LAYOUTS, LayoutEntry, check_layout
from service.importing.teaching import TeachingOptions, teach_layout
from service.store.backup import back_up, restore
from service.store.database import Database
from service.store.migration import migrate
from tests.support.foreign_records import CHEMICALS, LABS, record, record_rows, tubes
from tests.support.sheets import SETTINGS, codes, delimited, xlsx

SPANISH = LABS["Spanish"]
PLAIN = "Tube,Salinity,Oil ratio\n1,25000,1.5\n2,41000,12\n"


class Store:
    def __init__(self, database):
        self.database = database

    def teach(self, content, name="Lab", **options):
        given = {option: json.dumps(each) if isinstance(each, dict) else each for option, each in options.items()}
        return teach_layout(content, TeachingOptions(name=name, **given), self.database, SETTINGS)

    def read(self, content, **options):
        return preview(content, PreviewOptions(on_question="report", **options), SETTINGS, LAYOUTS.all(self.database))


@pytest.fixture
def store(tmp_path):
    with (database := Database(f"sqlite:///{tmp_path / 'layouts.db'}")).writing() as session:
        migrate(session)
    return Store(database)


def doubts(read):
    return [each.message for each in read.report.warnings if each.level == "doubt"]


def assert_whole(scan, count, oil, celsius):
    levels = [(tube.salinity, tube.top_level_ml, tube.bottom_level_ml, tube.winsor_type) for tube in scan.observations]
    assert levels == [(row[1], *row[4:]) for row in tubes(count)]
    assert {tube.aqueous_volume_ml for tube in scan.observations} == {2.0}
    assert (scan.oil, scan.temperature_c, scan.wt_pct) == (oil, celsius, CHEMICALS)


@pytest.mark.parametrize("language", LABS)
@pytest.mark.parametrize(("count", "down", "right"), [(14, 1, 0), (6, 7, 3)])
def test_the_next_file_is_recognised_wherever_its_cells_are(store, language, count, down, right):
    for name, lab in LABS.items():
        store.teach(record(lab), name, **lab.teaching)
    rows = record_rows(LABS[language], count, "Pozo 3", 70, down, right)
    for content in (xlsx({"Hoja": rows}), delimited(rows, ";", ",")):
        read = store.read(content)
        assert_whole(read.data, count, "Pozo 3", 70)
        assert read.report.layout == language and "layout_used" in codes(read)
        assert not read.report.questions and not doubts(read)


def test_more_worksheets_are_a_campaign(store):
    store.teach(record(SPANISH), **SPANISH.teaching)
    sheets = {f"Serie {k}": record_rows(SPANISH, 8 + k, "Pozo 3", 40 + k, down=k) for k in range(3)}
    scans = store.read(xlsx(sheets), type="campaign").data.scans
    assert len(scans) == 3
    for k, scan in enumerate(scans):
        assert_whole(scan, 8 + k, "Pozo 3", 40 + k)


def unlabelled(oil, celsius, down, right):
    """An oil with no label, a temperature under its label, a column with no heading, and a row of means."""
    rows = [[oil, None, "Baño"], [None, None, celsius], [], ["Tubo", "Sal (ppm)", "Aceite 2026-03-0" + str(down + 1)]]
    rows += [[1, 25000, 1.5, 30], [2, 41000, 12, 12], [3, 50000, 25, 6], ["Promedio", 38667, 12.8, 16]]
    return xlsx({"1": [[]] * down + [[None] * right + row for row in rows]})


def test_fixed_places_are_kept_as_relative_ones(store):
    layout = store.teach(
        unlabelled("Pozo 3", 55, 0, 0),
        columns={"Sal (ppm)": "salinity", "#3": "oil_ratio", "#4": "water_ratio"},
        labels={"@0,0": "oil", "@1,2": "temperature:C"},
        rows={"#8 of 1": "ignore", "#5": "ignore"},
    )
    assert layout.rows == {"Promedio": "ignore"}
    scan = store.read(unlabelled("Pozo 9", 80, 2, 1)).data
    assert (scan.oil, scan.temperature_c) == ("Pozo 9", 80)
    assert [(tube.oil_ratio, tube.water_ratio) for tube in scan.observations] == [(1.5, 30), (12, 12), (25, 6)]


def test_another_unit_is_not_taken_for_the_taught_one(store):
    teaching = SPANISH.teaching
    store.teach(record(SPANISH), **teaching | {"columns": teaching["columns"] | {"Salinidad (ppm)": "salinity:ppm"}})
    other = record(SPANISH._replace(headings=("Tubo", "Salinidad (mg/L)", *SPANISH.headings[2:])))
    read = store.read(other)
    assert read.data is None and read.report.layout is None
    assert [each.choices[0].value for each in read.report.questions if each.option == "layout"] == ["Lab"]
    named = store.read(other, layout="lab")
    assert named.data is None and "layout_differs" in codes(named)


def test_common_headings_do_not_tell_one_lab_from_another(store):
    store.teach(PLAIN.encode(), columns={"Salinity": "salinity:ppm"})
    assert store.read(PLAIN.encode()).data is None
    assert store.read(PLAIN.encode(), layout="Lab").data.salinity_unit == "ppm"


def test_two_layouts_that_disagree_are_offered_and_neither_is_used(store):
    store.teach(record(SPANISH), "One", **SPANISH.teaching)
    in_fahrenheit = SPANISH.teaching["labels"] | {"Temp. del baño": "temperature:F"}
    store.teach(record(SPANISH), "Two", recognise_layout=False, **SPANISH.teaching | {"labels": in_fahrenheit})
    report = store.read(record(SPANISH)).report
    (asked,) = (each for each in report.questions if each.option == "layout")
    assert report.layout is None and [choice.value for choice in asked.choices] == ["One", "Two"]


def test_a_label_that_has_gone_is_a_doubt(store):
    store.teach(record(SPANISH), **SPANISH.teaching)
    read = store.read(record(SPANISH._replace(labels=("Dosis (wt%)", "Aceite", "Temp. del baño", "Pipeta"))))
    assert read.data.oil is None and any("Crudo" in each for each in doubts(read))


def test_a_layout_is_added_to_and_replaced_only_on_request(store):
    store.teach(record(SPANISH), columns=SPANISH.teaching["columns"])
    with pytest.raises(Conflict):
        store.teach(record(SPANISH), labels=SPANISH.teaching["labels"])
    assert store.teach(record(SPANISH), labels=SPANISH.teaching["labels"], replace=True).version == 2
    assert_whole(store.read(record(SPANISH)).data, 10, "Campo K-7", 55)
    assert store.read(record(SPANISH), recognise_layout=False).data is None


def test_a_wrong_name_or_type_is_refused(store):
    store.teach(record(SPANISH), "Laboratorio", **SPANISH.teaching)
    with pytest.raises(InvalidInput, match="Laboratorio"):
        store.read(record(SPANISH), layout="Laboratoria")
    with pytest.raises(InvalidInput, match="is for salinity_scan"):
        store.read(record(SPANISH), layout="Laboratorio", type="binodal")


@pytest.mark.parametrize(
    "taught",
    [
        {"columns": {"#3": "salinity"}},
        {"columns": {"Sal": "salinty"}},
        {"labels": {"@1,2": "oil"}},
        {"labels": {"Crudo": "crudo"}},
        {"rows": {"Media": "salinity"}},
    ],
)
def test_a_faulty_layout_is_refused_when_it_is_saved(taught):
    with pytest.raises(InvalidInput):
        check_layout(LayoutEntry(name="Lab", **taught))


def test_a_layout_survives_a_backup(context, database_url, tmp_path):
    back_up(context.database, seeded := tmp_path / "seeded.db")
    restore(first := Database(database_url), seeded)
    layout = Store(first).teach(record(LABS["Chinese"]), "实验室", **LABS["Chinese"].teaching)
    back_up(first, taught := tmp_path / "taught.db")
    restore(second := Database(f"sqlite:///{tmp_path / 'second.db'}"), taught)
    assert LAYOUTS.all(second) == [layout]
    assert_whole(Store(second).read(record(LABS["Chinese"])).data, 10, "Campo K-7", 55)
