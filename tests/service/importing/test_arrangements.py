"""Tables in other arrangements and other words, which must give the same tubes. All values are synthetic."""

import io
import json
import zipfile

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from service.errors import InvalidInput
from service.importing.brines import BrineSheetOptions, read_brines
from tests.support.sheets import SETTINGS, codes, doubts, read, rows, xlsx

TUBES = [
    {"salinity": 1, "oil_ratio": 2, "winsor_type": "I"},
    {"salinity": 2, "oil_ratio": 6, "water_ratio": 11, "winsor_type": "III"},
    {"salinity": 3, "water_ratio": 5, "winsor_type": "II"},
]
SAME_TUBES = {
    "results with the salinity among them": """Sample No,Test,Reported value,UOM,Analyst
        A,Salinity,1,wt%,MK\nA,Oil ratio,2,,MK\nA,Winsor type,I,-,AB\nB,Salinity,2,wt%,MK\nB,Oil ratio,6,,MK
        C,Salinity,3,wt%,MK\nB,Water ratio,11,,MK\nB,Winsor type,III,,MK\nC,Water ratio,5,,MK\nC,Winsor type,II,,MK""",
    "results on two dates, one rejected": """NaCl (%),Date,Parameter,Value,Status
        1,2026-01-02,Oil ratio,9,OK\n1,2026-01-09,Oil ratio,2,OK\n1,2026-01-09,Type,I,OK\n2,2026-01-09,Type,III,OK
        2,2026-01-09,Oil ratio,60,Rejected\n2,2026-01-09,Oil ratio,6,OK\n2,2026-01-09,Water ratio,11,OK
        3,2026-01-09,Water ratio,5,OK\n3,2026-01-09,Type,II,OK""",
    "lined up": """Scan 4
Salinity (wt%)   Oil ratio   Water ratio   Type
     1               2                      I
     2               6           11         III
     3                            5         II""",
    "single spaces": "Salinity (wt%) Oil ratio Water ratio Type Remarks\n"
    "1 2 - I clear\n2 6 11 III very clear\n3 - 5 II ok",
    "spaces and decimal commas": "NaCl(%) σo σw Type\n1,0 2,0 - I\n2,0 6,0 11,0 III\n3,0 - 5,0 II",
    "markdown": "| NaCl (%) | σo | σw | Type |\n| --- | --- | --- | --- |\n"
    "| 1 | 2 | | I |\n| 2 | 6 | 11 | III |\n| 3 | | 5 | II |",
    "counted phases": "NaCl (%),σo,σw,No. of phases\n1,2,,2\n2,6,11,3\n3,,5,2",
    "counted in words": "NaCl (%),σo,σw,Phase behaviour\n1,2,,two-phase\n2,6,11,Three phases\n3,,5,two-phase",
    "ticks": "NaCl (%),σo,σw,Type,Use\n1,2,,I,✓\n2,6,11,III,✓\n2.5,9,9,III,\n3,,5,II,✓",
    "ticks and crosses": "NaCl (%),σo,σw,Type,Valid?\n1,2,,I,✓\n2,6,11,III,✓\n2.5,9,9,III,x\n3,,5,II,✓",
    "excluded": "NaCl (%),σo,σw,Type,Exclude\n1,2,,I,\n2,6,11,III,N\n2.5,9,9,III,Y\n3,,5,II,",
    "failed": "NaCl (%),σo,σw,Type,QC\n1,2,,I,Pass\n2,6,11,III,Pass\n2.5,9,9,III,FAIL\n3,,5,II,Pass",
    "void": "NaCl (%),σo,σw,Type,Status\n1,2,,I,\n2,6,11,III,µ-emulsion\n2.5,9,9,III,Void - relabel\n3,,5,II,",
    "days after": "NaCl (%),Oil ratio day 1,Oil ratio day 14,Water ratio day 14,Type day 14\n"
    "1,9,2,,I\n2,9,6,11,III\n3,,,5,II",
    "one day": "NaCl (%),Oil ratio day 14,Water ratio day 14,Type\n1,2,,I\n2,6,11,III\n3,,5,II",
    "days before": "NaCl (%),Day 7 oil ratio,Day 14 oil ratio,Water ratio,Type\n1,9,2,,I\n2,9,6,11,III\n3,,,5,II",
    "volume and ratio": """NaCl (%),Oil solubilization,,Water solubilization,,Type
        ,Volume (mL),Ratio,Volume (mL),Ratio,\n1,0.04,2,,,I\n2,0.12,6,0.22,11,III\n3,,,0.1,5,II""",
    "volume and ratio under the ratio": """NaCl (%),Oil solubilization ratio,,Water ratio,Type
        ,Volume,Ratio,,\n1,0.04,2,,I\n2,0.12,6,11,III\n3,,,5,II""",
    "volume and ratio of each liquid": """NaCl (%),Oil,,Water,,Type
        ,Volume,Ratio,Volume,Ratio,\n1,0.04,2,,,I\n2,0.12,6,0.22,11,III\n3,,,0.1,5,II""",
    "fillers and footnotes": "NaCl content (%),Measured oil ratio¹,Water ratio²,Observed type\n"
    "1,2,,I\n2,6,11,III\n3,,5,II",
}


@pytest.mark.parametrize("name", SAME_TUBES)
def test_the_same_tubes_are_read(name):
    assert rows(SAME_TUBES[name]) == TUBES


def test_a_short_row_between_single_spaces_is_never_shifted():
    result = read("NaCl (%) Oil ratio Water ratio\n2 6 11\n2.5 9 8\n3 5")
    assert [tube.salinity for tube in result.data.observations] == [2, 2.5]
    assert doubts(result) == {"row_set_aside"}


def test_one_phase_is_type_iv_and_two_need_a_third_to_tell_them_apart():
    assert rows("NaCl (%),Phase\n1,1 phase\n2,2 phase\n") == [{"salinity": 1, "winsor_type": "IV"}]


@pytest.mark.parametrize(
    "content",
    [
        "NaCl (%),h oil (mm),h ME (mm),h water (mm)\n1,10,30,0\n2,10,10,20\n",
        "NaCl (%),Oil layer (cm),µ-emulsion (mm),Aqueous layer (cm)\n1,1,30,\n2,1,10,2\n",
        "NaCl (%),Height (cm),,\n,Oil,Microemulsion,Brine\n1,1,3,0\n2,1,1,2\n",
    ],
)
def test_heights_are_fractions(content):
    phases = [(row["excess_oil"], row["microemulsion"], row["excess_brine"]) for row in rows(content)]
    assert phases == [(0.25, 0.75, 0), (0.25, 0.25, 0.5)]


@pytest.mark.parametrize(
    "content",
    [
        "Salinity (wt%),25 °C,60 °C\n1,I,I\n2,III,I\n3,II,III\n",
        "Winsor types\n\n,Temperature (°F),\nNaCl (%),77,140\n1,I,I\n2,III,I\n3,II,III\n",
        "NaCl (%) \\ T (K),298.15,333.15\n1,I,I\n2,III,I\n3,II,III\n",
        "T (°C) \\ Salinity (wt%),1,2,3\n25,I,III,II\n60,I,I,III\n",
        ",Salinity (wt%),,\nTemp (C),1,2,3\n25,I,III,II\n60,I,I,III\n",
        "Salinity (wt%),1,2,3\n25 °C,I,III,II\n60 °C,I,I,III\n",
        "Salinity (wt%),Type at 25 °C,Type at 60 °C\n1,2 phase,WI\n2,3 phase,WI\n3,2 phase,WIII\n",
    ],
)
def test_a_grid_of_types_is_a_scan_at_each_temperature(content):
    result = read(content)
    scans = {
        scan.temperature_c: {tube.salinity: tube.winsor_type for tube in scan.observations}
        for scan in result.data.scans
    }
    assert scans == {25: {1: "I", 2: "III", 3: "II"}, 60: {1: "I", 2: "I", 3: "III"}}
    assert codes(result) == {"several_scans"}


@pytest.mark.parametrize(
    ("content", "mpa"),
    [
        ("P = 5 barg\nNaCl (%),σo\n1,2", 0.601325),
        ("Scan at 500 kPa (gauge)\nNaCl (%),σo\n1,2", 0.601325),
        ("Gauge pressure (bar),5\n\nNaCl (%),σo\n1,2", 0.601325),
        ("NaCl (%),σo,Pressure (kPag)\n1,2,500", 0.601325),
        ("NaCl (%),σo,Gauge pressure (MPa)\n1,2,0.5", 0.601325),
        ("P = 5 bar(a)\nNaCl (%),σo\n1,2", 0.5),
        ("η = 8 mPa·s\nNaCl (%),σo\n1,2", None),
        ("Oil of 8 mPa s\nNaCl (%),σo\n1,2", None),
        ("8 mPas at 5 MPa\nNaCl (%),σo\n1,2", 5),
    ],
)
def test_pressures(content, mpa):
    assert read(content).data.pressure_mpa == pytest.approx(mpa)


def test_a_superscript_is_a_footnote_or_a_power_and_never_a_digit():
    def with_raised(text, raised):
        return CellRichText(text, TextBlock(InlineFont(vertAlign="superscript"), raised))

    table = [
        ["NaCl (%)", with_raised("Oil ratio", "1"), "IFT (mN/m)"],
        [1, with_raised("7.5", "2"), with_raised("3×10", "-3")],
    ]
    assert rows(xlsx({"Data": table})) == [{"salinity": 1, "oil_ratio": 7.5, "ift_mn_per_m": 0.003}]


def test_a_number_format_s_unit_holds_for_a_column():
    def edit(book):
        book["Data"]["A2"].number_format, book["Data"]["C2"].number_format = '#,##0 "ppm"', "0\\°\\F"

    data = read(xlsx({"Data": [["Salinity", "Oil ratio", "Temperature"], [30000, 4, 104]]}, edit)).data
    assert (data.salinity_unit, data.temperature_c) == ("ppm", 40)


@pytest.mark.parametrize("heading", ["Temperature", "Oven"])
def test_answering_a_question_keeps_the_temperatures(heading):
    values = ("25", "60") if heading == "Temperature" else ("25 C", "60 C")
    content = f"{heading},NaCl (%),σo\n" + "".join(f"{t},{s},{2 * s}\n" for t in values for s in (1, 2))
    asked = read(content, on_question="report").report.questions[0]
    scans = read(content, columns=json.dumps({asked.column: asked.choices[0].value})).data.scans
    assert [scan.temperature_c for scan in scans] == [25, 60]


def test_ethanol_content():
    content = "Carbon number,T (C),P (MPa),Ethanol content (mol%),IFT (mN/m)\n10,40,2,3,18\n"
    assert rows(content, type="co2_tension")[0]["ethanol_mole_fraction"] == 0.03


LINES = "0.9,0.08,0.02,0.01,0.04,0.95\n0.8,0.17,0.03,0.02,0.1,0.88\n"


@pytest.mark.parametrize(
    "content",
    [
        f"Ax1,Ax2,Ax3,Bx1,Bx2,Bx3\n{LINES}",
        f"x1a,x2a,x3a,x1b,x2b,x3b\n{LINES}",
        f"L1_water,L1_acid,L1_ether,L2_water,L2_acid,L2_ether\n{LINES}",
        "A (1) + B (2) + C (3)\nraffinate           extract\nx1       x2         x1       x2\n"
        "0.9      0.08       0.01     0.04\n0.8      0.17       0.02     0.1\n...\n",
    ],
)
def test_tie_lines(content):
    assert [line["liquids"] for line in rows(content, type="tie_lines")] == [
        [[0.9, 0.08, 0.02], [0.01, 0.04, 0.95]],
        [[0.8, 0.17, 0.03], [0.02, 0.1, 0.88]],
    ]


def test_a_first_row_of_numbers_is_a_row():
    assert len(rows("A1,1,2,I\nA2,2,6,III\n", columns='{"#2": "salinity:wt_pct", "#3": "oil_ratio"}')) == 2


HEADINGS = "x1',x2',x1'',x2''"
MIXTURES = {
    "names": f"System,{HEADINGS}\na + b + c,0.9,0.08,0.01,0.04\n,0.8,0.17,0.02,0.1\nd + e + f,0.7,0.2,0.1,0.1\n",
    "components": f"Mixture no.,Component 1,Component 2,Component 3,{HEADINGS}\n1,a,b,c,0.9,0.08,0.01,0.04\n"
    "2,d,e,f,0.7,0.2,0.1,0.1\n3,A,B,C,0.8,0.17,0.02,0.1\n",
    "titles": f"{HEADINGS}\na (1) + b (2) + c (3)\n0.9,0.08,0.01,0.04\n0.8,0.17,0.02,0.1\n"
    "d (1) + e (2) + f (3)\n0.7,0.2,0.1,0.1\n",
}


@pytest.mark.parametrize("name", MIXTURES)
def test_several_mixtures_are_listed_and_one_is_picked(name):
    stopped = read(MIXTURES[name], type="tie_lines", on_question="report")
    assert stopped.data is None
    assert [(each.components, each.rows) for each in stopped.report.systems] == [(list("abc"), 2), (list("def"), 1)]
    data = read(MIXTURES[name], type="tie_lines", system=2).data
    assert (data.components, [line.liquids[0][0] for line in data.observations]) == (list("def"), [0.7])
    with pytest.raises(InvalidInput, match="holds 2 systems"):
        read(MIXTURES[name], type="tie_lines", system=3)


def test_the_limit_on_rows_is_for_the_system_that_is_picked():
    body = "".join(f"a + b + c{k // 10},0.9,0.08,0.01,0.04\n" for k in range(SETTINGS.max_observations + 3000))
    assert len(rows(f"System,{HEADINGS}\n{body}", type="tie_lines", system=700)) == 10


@pytest.mark.parametrize(
    "content",
    [
        "Well,Na (mg/L),Ca2+ (mg/L),Ba (mg/L),Chloride (mg/L),pH\nA,9000,400,<0.5,14600,7\nB,20000,2000,3,34400,6\n",
        "All in mg/L\nSample,Na,Ca,Ba,Cl\nA,9000,400,<0.5,14600\nB,20000,2000,3,34400\n",
        "Sample,Na,Ca,Ba,Cl\n,g/L,mg/L,mg/L,g/L\nA,9,400,<0.5,14.6\nB,20,2000,3,34.4\n",
        "Sample,A,B\nNa mg/L,9000,20000\nCa mg/L,400,2000\nBa mg/L,<0.5,3\nCl mg/L,14600,34400\n",
    ],
)
def test_a_sheet_of_brines(content):
    first, second = read_brines(content.encode(), BrineSheetOptions(), SETTINGS).brines
    assert (first.name, first.brine.unit, first.brine.below_detection) == ("A", "mg_per_l", {"Ba": 0.5})
    assert second.brine.ions == {"Na": 20000, "Ca": 2000, "Ba": 3, "Cl": 34400}
    assert second.properties.dissolved_solids_mg_per_l == pytest.approx(56403)


def test_brines_with_no_unit_are_asked_about(server):
    content = b"Well,Na,Cl\nA,9000,13900\n"
    assert server.client.post("/v1/brine/sheet", content=content).json()["detail"].endswith("Set unit.")
    assert (
        server.client.post("/v1/brine/sheet?unit=mg_per_kg", content=content).json()["brines"][0]["brine"]["unit"]
        == "mg_per_kg"
    )


def zipped(name):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        archive.writestr(name, "x")
    return out.getvalue()


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"%PDF-1.7\n", "is a PDF"),
        (zipped("word/document.xml"), "Word document"),
        (zipped("scan.csv"), "zip archive of 'scan.csv'"),
        ("<html><table>", "web page"),
        ('{"observations": []}', "is JSON"),
        (f"{HEADINGS}\n0.9,0.08,0.01,0.04\n", "Set type to tie_lines"),
        ("Well,Na (mg/L),Cl (mg/L)\nA,9000,13900\n", "/v1/brine/sheet"),
        ("Dear all\nthe scan is late\n", "one column"),
        ("Name,Desk\nAB,left\n", "no numbers"),
        ("Salinity (ppm),Oil ratio\n", "nothing under them"),
    ],
    ids=lambda each: each if isinstance(each, str) and len(each) < 30 else "",
)
def test_a_refusal_says_what_it_saw_and_offers_no_mapping_that_cannot_help(content, said):
    with pytest.raises(InvalidInput, match=said) as refusal:
        read(content)
    assert "in columns" not in str(refusal.value)


def test_a_temperature_that_heads_its_block_between_single_spaces():
    content = "T/K x1' x2' x1'' x2''\n298.15 0.9 0.1 0.1 0.9\n0.8 0.2 0.2 0.8\n0.7 0.3 0.3 0.7\n"
    lines = rows(content, type="tie_lines")
    assert [(line["temperature_k"], line["liquids"][0][0]) for line in lines] == [(298.15, x) for x in (0.9, 0.8, 0.7)]


def test_a_named_scan_is_not_parted_by_a_blank_or_by_how_a_word_is_written():
    content = "Scan,T (C),NaCl (%),σo\nA,,1,2\nA,60,2,4\nB,RT,1,2\nb,rt.,2,4\nB,ＲＴ,3,6\n"
    assert [(scan.temperature_c, len(scan.observations)) for scan in read(content).data.scans] == [(60, 2), (None, 3)]
