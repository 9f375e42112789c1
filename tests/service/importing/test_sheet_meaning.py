"""What a sheet's cells are taken to mean, and when Winsor asks instead. All values are synthetic."""

import json

import pytest

from service.errors import InvalidInput
from service.importing.text.remarks import reports_trouble
from tests.support.sheets import codes, dumped, read, rows, scans_of, xlsx

HEAD = "Salinity (wt%),Oil ratio\n"


def salinities(content, **options):
    return [[tube.salinity for tube in scan.observations] for scan in scans_of(read(content, **options).data)]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (HEAD + "Decane\n1,2\n2,8\nCrude\n3,4\n4,12\n", [[1, 2], [3, 4]]),
        (HEAD + "1,2\n2,8\n\n1,4\n2,12\n", [[1, 2], [1, 2]]),
        (HEAD + "1,2\n2,8\n" + HEAD + "1.5,4\n3,12\n", [[1, 2], [1.5, 3]]),
        ("T (C)," + HEAD + "25,1,2\n,2,8\n60,1,4\n,2,12\n", [[1, 2], [1, 2]]),
        (",Scan A,Scan B\nSalinity (wt%),Oil ratio,Oil ratio\n1,2,3\n2,8,9\n", [[1, 2], [1, 2]]),
        (HEAD + "1,2\n2,8\n" + HEAD + "3,14\n4,22\n", [[1, 2, 3, 4]]),
        ("T (C)," + HEAD + "25.1,1,2\n24.9,2,8\n", [[1, 2]]),
        (HEAD + "1,2\n2,8\n\nResults\nOptimum,Width\n3,9\n", [[1, 2]]),
        (HEAD + "Formulation:,A\n1,2\n2,8\nFormulation:,B\n3,4\n4,12\n", [[1, 2], [3, 4]]),
        (HEAD + "1,2\n2,8\nOptimum,Width\n3,9\n", [[1, 2]]),
        ("Run," + HEAD + "1,1,2\n2,2,8\n", [[1, 2]]),
        (HEAD + "1,2\nbroken\n3,8\n", [[1, 3]]),
        (HEAD + "1,2\n2,8\n6,20\n3,10\n", [[1, 2, 6]]),
        (xlsx({"Day 1": [["S (wt%)", "SRo"], [1, 2]], "Day 9": [["S (wt%)", "SRo"], [1, 3]]}), [[1]]),
    ],
    ids=lambda _: "",
)
def test_which_rows_make_a_scan(content, expected):
    assert salinities(content) == expected


def test_scans_are_one_only_when_the_caller_says_so():
    content = "Low\n" + HEAD + "1,2\n2,8\n\nHigh\n" + HEAD + "3,14\n4,22\n"
    assert salinities(content, one_scan=True) == [[1, 2, 3, 4]]
    assert salinities(content, table=2) == [[3, 4]]


@pytest.mark.parametrize(
    ("title", "expected"),
    [
        ("Oil:,decane\nTemperature (F),140\nWOR,3:1", {"oil": "decane", "temperature_c": 60, "oil_fraction": 0.25}),
        ("Oil: Crude A; 40 °C", {"oil": "Crude A", "temperature_c": 40}),
        ('"Scan B: sulfate, crude",checked', {}),
        ("Scan at 25,5 °C", {"temperature_c": 25.5}),
        ("T = 333.15 K; 100 bar; EACN 9", {"temperature_c": 60, "pressure_mpa": 10, "eacn": 9}),
        ("Formulation 12C with C12-15 sulfate", {}),
        ("Oil viscosity 5 cP at 20 °C", {}),
        ("Made at 25 and 60 °C", {}),
    ],
)
def test_a_scan_keeps_the_conditions_that_its_sheet_states(title, expected):
    data = read(f"{title}\n\n{HEAD}1,2\n").data
    assert data.model_dump(exclude_none=True, exclude={"type", "salinity_unit", "observations"}) == expected


@pytest.mark.parametrize(
    ("content", "kind", "code", "answer", "expected"),
    [
        (
            "Salinity (wt%),σo\n1,0.05\n",
            "salinity_scan",
            "ratio_or_tension",
            "oil_ift_mn_per_m",
            {"oil_ift_mn_per_m": 0.05},
        ),
        ("Salinity,Oil ratio\n1,5\n", "salinity_scan", "unit_unknown", "salinity:wt_pct", {"salinity": 1}),
        (
            "Salinity (%),Oil ratio\n30000,5\n",
            "salinity_scan",
            "salinity_impossible",
            "salinity:ppm",
            {"salinity": 30000},
        ),
        (
            "Salinity (ppm),Na2CO3 (wt%),Oil ratio\n5000,1,4\n5000,2,12\n",
            "salinity_scan",
            "salt_not_added",
            "added_salt",
            {"salinity": 15000},
        ),
        (
            "EACN,S* (wt%),Cell temp. (°C)\n8,2,60\n",
            "optimum_trend",
            "condition_not_read",
            "temperature",
            {"temperature_c": 60},
        ),
        ("Salinity (wt%);Oil ratio\n1;1,250\n", "salinity_scan", "decimal_mark", "comma", {"oil_ratio": 1.25}),
        (
            "A\nEACN,S* (wt%)\n8,2\n\nB\nEACN,S* (wt%)\n8,3\n",
            "optimum_trend",
            "several_tables",
            "2",
            {"optimum_salinity": 3},
        ),
        (
            "upper a,upper b,lower a,lower b\n90,10,5,95\n",
            "tie_lines",
            "basis_unclear",
            "mass",
            {"liquids": [[0.9, 0.1], [0.05, 0.95]]},
        ),
    ],
)
def test_a_question_carries_what_is_needed_to_answer_it(content, kind, code, answer, expected):
    stopped = read(content, type=kind, on_question="report")
    asked = stopped.report.questions[0]
    assert (stopped.data, asked.code, asked.blocking) == (None, code, True)
    assert answer in [choice.value for choice in asked.choices]
    option = {asked.option: json.dumps({asked.column: answer}) if asked.column else answer}
    assert rows(content, type=kind, **option)[0].items() >= expected.items()


@pytest.mark.parametrize(
    ("content", "kind", "named"),
    [
        ("Batch," + HEAD + "A,1,2\nA,2,8\nB,1,4\nB,2,12\n", "salinity_scan", "several scans"),
        ("," + HEAD + "IOS,1,2\n,2,8\nAES,3,4\n,4,12\n", "salinity_scan", "several scans"),
        ("Sample," + HEAD + "A,1,2\nA,2,8\nB,3,4\nB,4,12\n", "salinity_scan", "several scans"),
        ("Salinity (wt%),Excess oil,ME,Excess brine\n1,0.5,1,0.5\n", "salinity_scan", "sum to 2"),
        (",Measured,Model\nSalinity (wt%),Oil ratio,Oil ratio\n1,2,3\n", "salinity_scan", "could each be"),
        ("Salinity (wt%),Oil ratio,\n,1,14\n1,2,4\n", "salinity_scan", "seems to divide"),
        ("Salinity (ppm);Oil ratio\n26,000;1,5\n", "salinity_scan", "could be 26000 or 26"),
        ("Temperature: reservoir\nEACN,S* (wt%)\n8,2\n", "optimum_trend", "speaks of a temperature"),
        ("x1',x2',x1'',x2''\n0.9,0.05,0.01,0.1\n", "tie_lines", "by difference"),
        ("aq a (wt%),aq b (wt%),org a (mol%),org b (mol%)\n90,10,5,95\n", "tie_lines", "others are in mass"),
    ],
)
def test_what_cannot_be_known_is_refused(content, kind, named):
    with pytest.raises(InvalidInput, match=named):
        read(content, type=kind)


def test_the_report_says_what_each_cell_was_read_as():
    result = read("At 60 °C\nSalinity (wt%),Oil ratio,Type,Colour\n1,<0.1,I,red\n2,8,III,red\nMean,8\n\nsigned,3\n")
    assert [(each.cells, each.role, each.read_as) for each in result.report.cells] == [
        ("A1", "condition", "temperature_c"), ("A2", "heading", "salinity"), ("A3:A4", "value", "salinity"),
        ("A5", "set_aside", None), ("A7", "set_aside", None),
        ("B2", "heading", "oil_ratio"), ("B3", "set_aside", None), ("B4", "value", "oil_ratio"),
        ("B5", "set_aside", None), ("B7", "set_aside", None),
        ("C2", "heading", "winsor_type"), ("C3:C4", "value", "winsor_type"),
        ("D2", "heading", None), ("D3:D4", "unused", None),
    ]  # fmt: skip
    assert codes(result) == {"column_not_used", "cell_set_aside", "row_set_aside"}


@pytest.mark.parametrize(("heading", "is_stopped"), [("Salinity (wt%)", False), ("Salinity", True)])
def test_the_report_holds_the_sheets_own_text(heading, is_stopped):
    result = read(f"{heading},Oil ratio,Type\n1,2.50,I\n2,,I\n3,8,III\n", on_question="report")
    assert (result.data is None) == is_stopped
    texts = {each.cells: each.texts for each in result.report.cells}
    assert (texts["A1"], texts["B2:B4"]) == ([heading], ["2.50", "", "8"])


def test_cells_far_apart_are_reported_without_the_blanks_between():
    def edit(book):
        book["Scan"]["E1"] = book["Scan"]["E1000000"] = "x" * 300

    content = xlsx({"Scan": [[], [], ["Salinity (wt%)", "Oil ratio"], [1, 4]]}, edit)
    texts = [text for each in read(content).report.cells if each.cells.startswith("E") for text in each.texts]
    assert texts == ["x" * 200] * 2


def test_salinity_as_a_share_of_a_stock():
    for heading in ("Seawater (%)", "Salinity (% of seawater)", "Brine (%)"):
        content = f"{heading},Oil ratio\n20,4\n100,12\n"
        assert salinities(content, stock_salinity=35000, salinity_unit="ppm") == [[7000, 35000]]


def test_a_salt_that_is_not_known_is_not_taken_for_none():
    content = "NaCl (wt%),Na2CO3 (ppm),Oil ratio\n%,ppm,-\n1,-,2\n1,n/a,3\n1,5000,4\n1,9000,5\n"
    assert salinities(content) == [[1, 1.5, 1.9]]


def test_types_in_each_notation():
    written = ["II(-)", "Winsor I", "type 3", "WIII", "II(+)", "IV"]
    content = "Salinity (wt%),Type\n" + "".join(f"{k},{each}\n" for k, each in enumerate(written, start=1))
    assert [row["winsor_type"] for row in rows(content)] == ["I", "I", "III", "III", "II", "IV"]


def test_an_unreadable_interface_does_not_pass_for_an_absent_phase():
    content = "Salinity (wt%),Aqueous level,Oil level,Top,Bottom\n1,3,1,2.9,\n2,3,1,hazy,3.5\n"
    assert salinities(content) == [[1]]


@pytest.mark.parametrize("doubt", ["(2)", "(15)", " ± 0.002", "+/-0.002"])
def test_an_uncertainty_in_every_cell_changes_no_value(doubt):
    def table(doubt):
        lines = [("0.908", "0.083", "0.013", "0.034"), ("0.827", "0.160", "0.013", "0.065")]
        title = "Heptane (1) + toluene (2) + sulfolane (3), 298.15 K, mole fractions"
        cells = ["\t".join(fraction + doubt for fraction in line) for line in lines]
        return read("\n".join([title, "raffinate\t\textract\t", "x1\tx2\tx1\tx2", *cells]), type="tie_lines")

    assert table(doubt).data == table("").data
    assert codes(table(doubt)) - codes(table("")) == {"number_qualified"}


def test_brackets_are_an_uncertainty_only_after_decimals():
    result = read("Salinity (wt%);Oil ratio\n2,0(1);1,5(2)\n3,0(1);12(3)\n4,0(1);9,5(4)\n")
    assert dumped(result.data.observations) == [{"salinity": 2, "oil_ratio": 1.5}, {"salinity": 4, "oil_ratio": 9.5}]
    assert "'12(3)', which is not a plain number" in result.report.model_dump_json()


def test_a_footnote_mark_is_no_digit():
    assert rows("Salinity (wt%),Oil ratio,Water ratio\n1,12¹,10²\n") == [{"salinity": 1, "oil_ratio": 12}]


def test_remarks_that_deny_trouble():
    denials = ["no gel, emulsion or precipitate", "not gelled", "gel: no", "free of gel", "no sign of gel", "gel-free"]
    reports = ["no gel, but precipitate", "not clear, gel", "no oil, emulsion", "not at equilibrium", "gel, no leak"]
    assert [each for each in (*denials, *reports) if reports_trouble(each)] == reports


def test_no_default_fills_a_temperature_that_is_missing_among_others():
    content = "EACN,S* (wt%),T (C)\n8,2,40\n8,3,60\n8,4,\n8,5,90\n"
    assert [row["temperature_c"] for row in rows(content, type="optimum_trend")] == [40, 60, 90]
    blocks = "At 60 °C\nEACN,S* (wt%)\n8,1.5\nAt 90 °C\n8,2\n"
    assert [row["temperature_c"] for row in rows(blocks, type="optimum_trend")] == [60, 90]


TITLE = "LLE data for water (1) + 1,4-dioxane (2) + hexane (3) at T = 298.15 K\n"


@pytest.mark.parametrize(
    ("table", "basis"),
    [
        ("x1',x2',x1'',x2''\n0.9,0.09,0.01,0.1\n", "mole"),
        ("x1 I,x2 I,x3 I,x1 II,x2 II,x3 II\n0.9,0.09,0.01,0.01,0.1,0.89\n", "mole"),
        ("Water-rich phase,,Hexane-rich phase,\n100 w1,100 w2,100 w1,100 w2\n90,9,1,10\n", "mass"),
        ("w1,w2,w1,w2\n0.9,0.09,0.01,0.1\n", "mass"),
        ('Lower layer (vol%),,Upper layer (vol%),\nWater,"1,4-dioxane",Water,"1,4-dioxane"\n90,9,1,10\n', "volume"),
    ],
)
def test_tie_lines_as_journals_print_them(table, basis):
    data = read(TITLE + table, type="tie_lines").data
    assert (data.components, data.basis) == (["water", "1,4-dioxane", "hexane"], basis)
    (line,) = data.observations
    assert (line.liquids, line.temperature_k) == ([[0.9, 0.09, 0.01], [0.01, 0.1, 0.89]], 298.15)
