"""A column is reported as read only if a field holds it."""

import pytest

from service.importing import datasets
from service.importing.scans.rows import USED_COLUMNS
from service.importing.vocabularies import SCAN, vocabulary_of
from service.sheets.vocabulary import ColumnSpec, Vocabulary
from tests.support.sheets import read

# Synthetic.
SHEETS = {
    "salinity_scan": "Salinity (ppm),Oil ratio,{}\n20000,4,0.3\n30000,9,0.3\n",
    "optimum_trend": "S* (ppm),EACN,{}\n20000,8,0.3\n30000,10,0.3\n",
    "binodal": "Salinity (ppm),Oil,Surfactant,{}\n20000,0.2,0.05,0.3\n20000,0.4,0.06,0.3\n",
    "co2_tension": "Carbon number,Temperature (C),Pressure (MPa),IFT (mN/m),{}\n10,40,2,18,0.3\n10,40,4,12,0.3\n",
}


@pytest.mark.parametrize("kind", SHEETS)
def test_a_known_heading_with_no_field_is_reported_as_not_used(kind, monkeypatch):
    usual = vocabulary_of(kind)
    wider = Vocabulary([*usual.specs, ColumnSpec("turbidity")], usual.readings)
    monkeypatch.setattr(datasets, "vocabulary_for", lambda _: wider)
    report = read(SHEETS[kind].format("Turbidity"), type=kind).report
    assert (report.columns[-1].heading, report.columns[-1].read_as) == ("Turbidity", None)
    assert not [cells for cells in report.cells if cells.read_as == "turbidity"]
    assert any(each.code == "column_not_used" and "Turbidity" in each.message for each in report.warnings)


def test_every_column_of_a_scan_has_a_field():
    assert {spec.field for spec in SCAN} <= USED_COLUMNS


@pytest.mark.parametrize("kind", ["optimum_trend", "binodal", "co2_tension"])
def test_every_column_of_another_table_has_a_field(kind):
    for field in {spec.field for spec in vocabulary_of(kind).specs}:
        mapping = f'{{"Extra": "{field}"}}'
        report = read(SHEETS[kind].format("Extra"), type=kind, columns=mapping, on_question="report").report
        assert not [each for each in report.warnings if "has no field" in each.message], field
