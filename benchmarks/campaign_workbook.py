"""Write examples/synthetic_campaign.xlsx: fourteen synthetic scans, a worksheet each, as a lab keeps them."""

import numpy as np
from openpyxl import Workbook
from openpyxl.styles import Font

from tests.support import synthetic_campaigns as synthetic
from tests.support.server import ROOT

NAMES = {"sulfate": "C16-17-7PO-sulfate", "sulfonate": "C15-18-IOS", "alcohol": "SBA"}
OILS = {8.0: "n-octane", 10.0: "n-decane", 12.0: "n-dodecane", 11.3: "Well 14 crude"}
SCANS, SCANS_WITH_CRUDE = 14, 3
# By whether the tube has excess oil, and excess brine.
TYPES = {(True, False): "I", (False, True): "II", (True, True): "III"}


def workbook() -> Workbook:
    book, rng = Workbook(), np.random.default_rng(14)
    book.remove(book.worksheets[0])
    for k in range(SCANS):
        state = synthetic.random_state(rng) | ({"eacn": 11.3} if k >= SCANS - SCANS_WITH_CRUDE else {})
        optimum, _ = synthetic.true_optimum(state)
        salinities = (round(optimum / 2500) * 2500 + 2500 * np.arange(-5, 6)).tolist()
        limit = round(synthetic.true_limit(state) * np.exp(0.04 * rng.normal()), -3)
        sheet = book.create_sheet(f"Scan {k + 1}")
        sheet.append(["Synthetic data, not measurements"])
        sheet.append(["Oil:", OILS[state["eacn"]]])
        sheet.append(["Temperature (°C):", state["temperature_c"]])
        sheet.append(["Oil fraction:", state["oil_fraction"]])
        sheet.append(
            ["Formulation:", " + ".join(f"{dose:g} wt% {NAMES[name]}" for name, dose in state["wt_pct"].items())]
        )
        sheet.append(["Aqueous stability limit (ppm):", limit])
        sheet.append([])
        sheet.append(["Tube", "Salinity (ppm)", "Type", "Oil ratio", "Water ratio"])
        for cell in sheet[sheet.max_row]:
            cell.font = Font(bold=True)
        for number, tube in enumerate(synthetic.scan(state, rng, salinities)["observations"], start=1):
            oil, water = (round(tube[name], 1) if name in tube else None for name in ("oil_ratio", "water_ratio"))
            sheet.append([number, tube["salinity"], TYPES[oil is not None, water is not None], oil, water])
        for column, width in zip("ABCDE", (28, 16, 8, 10, 12), strict=True):
            sheet.column_dimensions[column].width = width
    return book


if __name__ == "__main__":
    workbook().save(ROOT / "examples/synthetic_campaign.xlsx")
