"""Conditions in titles, names and remarks, and slips that must not pass in silence. All values are synthetic."""

import pytest

from tests.support.sheets import codes, read, rows, scans_of, xlsx

TABLE = "Salinity (wt%),Oil ratio\n1,2\n2,6\n3,12\n"
CELLS = [["Salinity (wt%)", "Oil ratio"], [1, 2], [2, 6], [3, 12]]


def titled(title):
    return read(f'"{title}"\n\n{TABLE}')


@pytest.mark.parametrize(
    ("title", "fraction"),
    [
        ("Oil:water = 1:3", 0.25),
        ("Brine/oil ratio 3:1", 0.25),
        ("Oil to water ratio of 1 to 3", 0.25),
        ("Oil 30%", 0.3),
        ("Oil: 30%", 0.3),
        ("O/W ratio 30/70", 0.3),
        ("2 mL aqueous + 1 mL oil", 1 / 3),
        ("Oil 1 mL, brine 3 mL", 0.25),
        ("Water cut 70%", 0.3),
        ("Scan 2, 30 vol% oil", 0.3),
        ("Oil/water ratio: 0.5", 1 / 3),
    ],
)
def test_an_oil_fraction_is_read_from_a_title(title, fraction):
    result = titled(title)
    assert result.data.oil_fraction == pytest.approx(fraction)
    assert not codes(result)


@pytest.mark.parametrize(
    "title",
    [
        "Residual oil 30%",
        "30% oil recovery",
        "30 wt% oil",
        "Phases 1:3",
        "Oil:water 1:3 w/w",
        "Oil saturation 0.3",
        "Aqueous stability 4.5",
        "Tubes sealed at 20 °C",
        "Oil: 2 mL",
        "Polymer 500 ppm",
        "1 wt% Na2CO3",
        "Made from 10 wt% sulfate stock",
        "Stock kept at 4 °C",
        "Crude filtered at 50 °C",
        "Scan 12 C",
        "Rinsed with toluene",
        "Scan with Bakken crude",
    ],
)
def test_what_is_not_read_is_warned_of(title):
    result = titled(title)
    assert result.data.model_dump(exclude_none=True).keys() == {"type", "salinity_unit", "observations"}
    assert "note_not_applied" in codes(result)


@pytest.mark.parametrize(
    ("title", "doses"),
    [
        ("Surfactant: 1 wt% C12-15-3EO-sulfate", {"C12-15-3EO-sulfate": 1}),
        ("0.5% C12-13 sulfate + 1% SBA; 1 wt% Na2CO3", {"C12-13 sulfate": 0.5, "SBA": 1}),
        ("Scan 2 (0.75 wt% sulfate, 2 wt% SBA)", {"sulfate": 0.75, "SBA": 2}),
        ("Scan 2 with 1 wt% sulfate and 2 wt% SBA at 60 °C", {"sulfate": 1, "SBA": 2}),
        ("1 wt% sulfate, 30% oil, 60 °C", {"sulfate": 1}),
        ("Oil: decane, 1 wt% sulfate", {"sulfate": 1}),
        ("SBA: 2 wt%", {"SBA": 2}),
    ],
)
def test_doses_are_read_from_a_title(title, doses):
    result = titled(title)
    assert result.data.wt_pct == doses
    assert "condition_assumed" in codes(result)


@pytest.mark.parametrize(
    ("title", "is_plain"),
    [("60 °C", True), ("Scan 1 at 60 °C", True), ("Reservoir temperature: 60 °C", False), ("Polymer at 60 °C", False)],
)
def test_only_the_tests_own_temperature_is_taken_in_silence(title, is_plain):
    result = titled(title)
    assert result.data.temperature_c == 60
    assert codes(result) == (set() if is_plain else {"condition_assumed"})


def test_a_block_changes_one_dose_and_inherits_the_rest():
    scans = read(f"1 wt% sulfate\n\nScan 1: 1 wt% SBA\n{TABLE}\nScan 2: 2 wt% SBA\n{TABLE}").data.scans
    assert [scan.wt_pct for scan in scans] == [{"sulfate": 1, "SBA": 1}, {"sulfate": 1, "SBA": 2}]


@pytest.mark.parametrize(
    ("content", "second"),
    [
        (f"Oil: decane\n\nScan 1\n{TABLE}\nScan 2 with dodecane\n{TABLE}", "dodecane"),
        (f"Oil: decane\n\nScan 1\n{TABLE}\nScan 2 with Bakken\n{TABLE}", "decane"),
        (xlsx({"decane": CELLS, "dodecane": CELLS}), "dodecane"),
        ("Salinity (wt%),decane,dodecane\n,Oil ratio,Oil ratio\n1,2,1\n2,6,3\n", "dodecane"),
    ],
    ids=["title", "unknown", "worksheets", "labels"],
)
def test_an_oil_named_in_passing_is_warned_of(content, second):
    result = read(content)
    assert [scan.oil for scan in result.data.scans] == ["decane", second]
    assert "condition_assumed" in codes(result)


@pytest.mark.parametrize(
    ("content", "oils", "doubted"),
    [
        (xlsx({"Bakken": CELLS}), [None], ["Bakken"]),
        (xlsx({"decane": CELLS, "Eagle Ford 60 °C": CELLS}), ["decane", None], ["Eagle Ford 60 °C"]),
        (xlsx({"Info": [["Oil", "Brent"]], "Brent": CELLS, "Bakken": CELLS}), ["Brent", "Brent"], ["Bakken"]),
        (xlsx({"decane + toluene": CELLS}), [None], ["decane + toluene"]),
        ("Salinity (wt%),Well 4,Well 5\n,Oil ratio,Oil ratio\n1,2,1\n2,6,3\n", [None, None], ["Well 4", "Well 5"]),
        (xlsx({"Bakken": [["Oil: Bakken"], *CELLS]}), ["Bakken"], []),
        (xlsx(dict.fromkeys(["Sheet1", "Tabelle2", "Scan B at 60 °C", "Raw data 3 Feb 2026"], CELLS)), [None] * 4, []),
        (xlsx(dict.fromkeys(["MR-1", "PB102b", "MR-2 repeat", "Rack log"], CELLS)), [None] * 4, []),
    ],
    ids=["alone", "beside a common oil", "under another oil", "two oils", "labels", "stated too", "usual names", "ids"],
)
def test_a_name_that_may_be_an_uncommon_oil_s_is_warned_of(content, oils, doubted):
    result = read(content)
    assert [scan.oil for scan in scans_of(result.data)] == oils
    warned = [warning.message for warning in result.report.warnings if "may be an oil's" in warning.message]
    assert [message.split("'")[1] for message in warned] == doubted


@pytest.mark.parametrize(
    ("heading", "marks", "field", "expected"),
    [
        ("Comments", ["25 C", "25 C", "60 C", "60 C"], "temperature_c", [25, 60]),
        ("Comments", ["25 C", "", "60 C", ""], "temperature_c", [25, 60]),
        ("Notes", ["decane", "decane", "dodecane", "dodecane"], "oil", ["decane", "dodecane"]),
        ("Notes", ["old lot", "old lot", "new lot", "new lot"], "name", ["old lot", "new lot"]),
        ("Sample", ["A1", "A2", "B1", "B2"], "name", ["A", "B"]),
    ],
)
def test_remarks_and_labels_part_scans(heading, marks, field, expected):
    body = "".join(f"{k % 2 + 1},{k + 2},{mark}\n" for k, mark in enumerate(marks))
    scans = read(f"Salinity (wt%),Oil ratio,{heading}\n{body}").data.scans
    assert [getattr(scan, field) for scan in scans] == expected


@pytest.mark.parametrize(
    ("salinities", "is_slip"),
    [("1 1.5 20 2.5 3", True), ("1 2 0.003 4", True), ("1 2 3 40", True), ("0 0.1 1 2 4 8", False), ("1 2 4 3", False)],
)
def test_a_salinity_far_out_of_sequence_is_warned_of(salinities, is_slip):
    result = read("Salinity (wt%),Type\n" + "".join(f"{each},I\n" for each in salinities.split()))
    assert ("salinity_out_of_sequence" in codes(result)) == is_slip


@pytest.mark.parametrize(
    ("remark", "is_quoted"),
    [("wrong oil added", True), ("read at 25 C", True), ("not clear", True), ("clear", False), ("no gel", False)],
)
def test_a_remark_on_a_used_tube_is_quoted(remark, is_quoted):
    warnings = read(f"Salinity (wt%),Oil ratio,Remarks\n1,2,\n2,6,{remark}\n").report.warnings
    assert any(remark in warning.message for warning in warnings) == is_quoted


@pytest.mark.parametrize(
    "content",
    [
        "NaCl (%),Upper phase (mL),Middle phase (mL),Lower phase (mL)\n1,1,0,3\n2,1,1,2\n3,3,0,1\n",
        "NaCl (%),Oil (mL),ME (mL),Water (mL)\n1,1,3,0\n2,1,1,2\n3,0,3,1\n",
    ],
)
def test_layers_become_phases(content):
    phases = [(row["excess_oil"], row["microemulsion"], row["excess_brine"]) for row in rows(content)]
    assert phases == [(0.25, 0.75, 0), (0.25, 0.25, 0.5), (0, 0.75, 0.25)]


@pytest.mark.parametrize(
    ("unit", "text"), [("mN/m", "3 x 10^-3"), ("mN/m", "3×10⁻³"), ("10^-3 mN/m", "3"), ("N/m", "3e-6")]
)
def test_powers_of_ten(unit, text):
    assert rows(f"NaCl (%),Mean IFT ({unit})\n1,{text}\n")[0]["ift_mn_per_m"] == pytest.approx(0.003)


@pytest.mark.parametrize(
    ("heading", "unit", "first"),
    [
        ("NaCl (M)", "meq_per_ml", 1),
        ("NaCl (mol/kg)", "wt_pct", 5.5216),
        ("NaCl (m)", "wt_pct", 5.5216),
        ("Salinity (‰)", "ppm", 1000),
        ("TDS (x1000 ppm)", "ppm", 1000),
        ("Na2CO3 (wt%)", "wt_pct", 1),
    ],
)
def test_units_of_salinity(heading, unit, first):
    data = read(f"{heading},Phase\n1,lower\n2,middle\n").data
    assert (data.salinity_unit, data.observations[0].salinity) == (unit, pytest.approx(first, rel=1e-4))


def test_a_worksheet_of_conditions_holds_for_the_scans():
    data = read(xlsx({"Info": [["Temperature (°C)", 85], ["WOR", 3], ["Oil", "decane"]], "Data": CELLS})).data
    assert (data.temperature_c, data.oil_fraction, data.oil) == (85, 0.25, "decane")


@pytest.mark.parametrize("layout", ["long", "titles", "pairs"])
def test_every_condition_reaches_a_campaigns_scans(layout):
    headings = ["Temperature (°C)", "Oil", "EACN", "Oil fraction", "sulfate (wt%)", "SBA (wt%)"]
    headings.append("Aqueous stability limit (ppm)")
    scans = {"A": [25, "decane", 10, 0.5, 1, 2, 45000], "B": [60, "Well 14", 12, 0.3, 0.5, 2, 38000]}
    wording = "T = {} °C|Oil: {}|EACN = {}|Oil fraction: {}|{} wt% sulfate + {} wt% SBA|Aqueous stability: {:,} ppm"
    long = [[name, *own, *tube] for name, own in scans.items() for tube in CELLS[1:]]
    sheets = {
        "long": {"All": [["Scan", *headings, *CELLS[0]], *long]},
        "titles": {name: [[line] for line in wording.format(*own).split("|")] + CELLS for name, own in scans.items()},
        "pairs": {name: [*zip(headings, own, strict=True), [], *CELLS] for name, own in scans.items()},
    }
    result = read(xlsx(sheets[layout]), type="campaign")
    assert codes(result) <= {"condition_assumed", "column_assumed"}
    for scan, own in zip(result.data.scans, scans.values(), strict=True):
        assert [scan.temperature_c, scan.oil, scan.eacn, scan.oil_fraction] == own[:4]
        assert scan.wt_pct == {"sulfate": own[4], "SBA": own[5]}
        assert scan.aqueous_stability_salinity == pytest.approx(own[6] / 1e4)


@pytest.mark.parametrize("dose", ["SBA (wt%)", "SBA （wt%）", "SBA (wt%) (%)"])
def test_named_scans_keep_their_names_and_their_chemicals(dose):
    rows = "A,25,1,1,2\nA,25,1,2,8\nB,60,2,1,3\nB,60,2,2,9\n"
    scans = read(f"Scan,T (C),{dose},Salinity (wt%),Oil ratio\n{rows}").data.scans
    assert [(scan.name, scan.wt_pct) for scan in scans] == [("A", {"SBA": 1}), ("B", {"SBA": 2})]


@pytest.mark.parametrize("name", ["25 °C and 60 °C", "25C, 60C"])
def test_a_worksheet_s_name_with_two_temperatures_is_warned_of(name):
    result = read(xlsx({name: CELLS}))
    assert (result.data.temperature_c, codes(result)) == (None, {"note_not_applied"})


def test_a_note_too_long_to_be_read_whole_is_warned_of():
    result = titled("Made as usual. " * 22 + "All tubes also hold 1 wt% Na2CO3.")
    assert codes(result) == {"note_not_applied"}


def test_a_cell_with_its_own_unit_is_not_taken_for_molal():
    salinities = [row["salinity"] for row in rows("NaCl (m),Oil ratio\n1,2\n7 wt%,6\n")]
    assert salinities == [pytest.approx(5.5216, rel=1e-4), 7]


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        ("T (C),Salinity (wt%),Oil ratio\n25,1,2\n25,2,6\n", "salinity_scan"),
        ("T (C),S* (wt%)\n25,2\n", "optimum_trend"),
    ],
)
def test_a_temperature_that_gives_way_to_a_column_is_warned_of(content, kind):
    result = read(content, type=kind, temperature_c=60)
    assert result.data == read(content, type=kind).data
    assert codes(result) == {"option_not_used"}


def test_a_crude_in_every_worksheets_title_is_doubted_once():
    result = read(xlsx({f"MR-{number}": [["Scans, Marlin Ridge crude"], *CELLS] for number in range(12)}))
    assert [each.field for each in result.report.warnings if each.code == "note_not_applied"] == ["oil"]


@pytest.mark.parametrize(
    ("title", "fields"), [("Salinity scan QX-11", []), ("Salinity scan QX-11, in brine 2", [None])]
)
def test_a_scans_number_in_its_title_is_no_salinity(title, fields):
    result = read(xlsx({"Sheet1": [[title], *CELLS]}))
    assert [each.field for each in result.report.warnings if each.code == "note_not_applied"] == fields
