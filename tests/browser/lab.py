"""A lab's synthetic workbooks. None of its chemicals or its crude is in the catalog."""

from io import BytesIO

import numpy as np
from openpyxl import Workbook

from tests.support import synthetic_campaigns as synthetic

NAMES = {"sulfate": "C18-7PO-sulfate", "sulfonate": "C16-IOS", "alcohol": "Solvent B"}
CRUDE, CRUDE_EACN = "Well 9 crude", 11.3
OILS = {8.0: "n-octane", 10.0: "n-decane", 12.0: "n-dodecane", CRUDE_EACN: CRUDE}
# The two screens share a server, which would answer the same data with the same fit.
SEEDS = {"desktop": 1, "phone": 2}


def _saved(book):
    content = BytesIO()
    book.save(content)
    return content.getvalue()


def _tube_rows(tubes, first):
    for number, tube in enumerate(tubes, start=first):
        ratios = [round(tube[name], 1) if name in tube else None for name in ("oil_ratio", "water_ratio")]
        yield [number, tube["salinity"], *ratios]


def scan_workbook(seed, first_number=1, misread=None):
    """The reference recipe, with 4 % noise in its ratios. Its salinities have no unit, and the last tube gelled.

    The tube numbered `misread` has twice its true ratios.
    """
    rng, salinities = np.random.default_rng(seed), list(range(28_000, 60_000, 2500))
    _, oil, water = synthetic.true_tubes({}, salinities, *synthetic.true_optimum({}))
    book = Workbook()
    sheet = book.active
    sheet.append(["Synthetic scan at 55 °C"])
    sheet.append([])
    sheet.append(["Tube", "Salinity", "Oil ratio", "Water ratio", "Remarks"])
    for number, (salinity, *ratios) in enumerate(zip(salinities, oil, water, strict=True), start=first_number):
        if number == misread:
            ratios = [2 * ratio for ratio in ratios]
        noisy = [round(ratio * (1 + 0.04 * rng.normal()), 1) if np.isfinite(ratio) else None for ratio in ratios]
        sheet.append([number, salinity, *noisy, "gel" if salinity == salinities[-1] else None])
    return _saved(book)


def bring_a_scan(user, file_name, seed):
    user.open("scan")
    user.drop(file_name, scan_workbook(seed))
    user.press("ppm")


def campaign_states(seed, count):
    rng = np.random.default_rng(seed)
    states = [synthetic.random_state(rng) for _ in range(count)]
    return [state | {"eacn": CRUDE_EACN} if k % 4 == 3 else state for k, state in enumerate(states)]


def campaign_workbook(states, seed, mistaken=None):
    """A worksheet for each state. The brines of the scan numbered `mistaken` were made up a third too weak."""
    book, rng = Workbook(), np.random.default_rng(seed)
    book.remove(book.active)
    for number, state in enumerate(states, start=1):
        sheet = book.create_sheet(f"Rack {number}")
        doses = " + ".join(f"{dose:g} wt% {NAMES[name]}" for name, dose in state["wt_pct"].items())
        sheet.append(["Oil:", OILS[state["eacn"]]])
        sheet.append(["Temperature (°C):", state["temperature_c"]])
        sheet.append(["Oil fraction:", state["oil_fraction"]])
        sheet.append(["Formulation:", doses])
        sheet.append([])
        sheet.append(["Tube", "Salinity (ppm)", "Oil ratio", "Water ratio"])
        tubes = synthetic.scan(state, rng, shift=1.5 if number == mistaken else 1.0)["observations"]
        for row in _tube_rows(tubes, first=100 * number + 1):
            sheet.append(row)
    return _saved(book)


def workbook_of(scans, heading="Salinity (ppm)"):
    """Of scans of the reference recipe with the crude. A tube has phase volumes or ratios."""
    book = Workbook()
    book.remove(book.active)
    doses = " + ".join(f"{dose:g} wt% {NAMES[name]}" for name, dose in synthetic.REFERENCE["wt_pct"].items())
    for number, scan in enumerate(scans, start=1):
        sheet = book.create_sheet(f"Rack {number}")
        sheet.append(["Oil:", CRUDE])
        sheet.append(["Temperature (°C):", scan.get("temperature_c", 55)])
        sheet.append(["Oil fraction:", scan.get("oil_fraction", 0.5)])
        sheet.append(["Formulation:", doses])
        sheet.append([])
        readings = list(dict.fromkeys(name for tube in scan["observations"] for name in tube if name != "salinity"))
        sheet.append([heading, *(name.replace("_", " ").capitalize() for name in readings)])
        for tube in scan["observations"]:
            sheet.append([tube["salinity"], *(round(tube[name], 3) if name in tube else None for name in readings)])
    return _saved(book)


def formulation(**changes):
    """The reference recipe as one scan would leave it: with its optimum, and with no slope."""
    model = {
        name: synthetic.TRUTH[name] for name in ("optimum_salinity", "optimum_solubilization_ratio", "length_angstrom")
    }
    return synthetic.UNKNOWN | {"oil": {"name": CRUDE}, "model": {"type": "hld_nac", **model}} | changes


def formulation_with_slopes():
    """With the slopes that the synthetic scans are made from."""
    base, truth = formulation(oil={"eacn": 10}), synthetic.TRUTH
    sulfate, sulfonate = base["surfactants"]
    slopes = {name: truth[name] for name in ("temperature_coefficient_per_k", "eacn_coefficient")}
    return base | {
        "surfactants": [
            sulfate | {"characteristic_curvature": 0},
            sulfonate | {"characteristic_curvature": truth["characteristic_curvature.sulfonate"]},
        ],
        "cosolvents": [base["cosolvents"][0] | {"hld_per_wt_pct": truth["hld_per_wt_pct.alcohol"]}],
        "model": base["model"] | slopes,
    }
