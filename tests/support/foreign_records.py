"""Synthetic pipette records of two labs, one in Spanish and one in Chinese, and what each must be taught."""

from datetime import datetime
from typing import NamedTuple

import numpy as np

from tests.support import synthetic_campaigns as synthetic
from tests.support.sheets import xlsx

CHEMICALS = {"C18-7PO-sulfate": 1.0, "C16-IOS": 0.5, "SBA": 2.0}
AQUEOUS_LEVEL_ML, OIL_LEVEL_ML, PIPETTE_ML, SURFACTANT_ML = 3.0, 1.0, 5, 0.03
COLUMNS = ("tube", "salinity", "aqueous_level_ml", "oil_level_ml", "top_level_ml", "bottom_level_ml", "winsor_type")
LABELS = ("amount", "oil", "temperature", "tube_size")


class Lab(NamedTuple):
    """`headings` mean `COLUMNS`, and `labels` mean `LABELS`."""

    title: str
    headings: tuple[str, ...]
    labels: tuple[str, ...]
    roles: tuple[str, ...]
    read_on: str

    @property
    def teaching(self):
        return {
            "columns": dict(zip(self.headings, COLUMNS, strict=True)),
            "labels": dict(zip(self.labels, LABELS, strict=True)),
        }


LABS = {
    "Spanish": Lab(
        "Barrido de salinidad",
        (
            "Tubo",
            "Salinidad (ppm)",
            "Nivel acuoso",
            "Nivel de crudo",
            "Interfase superior",
            "Interfase inferior",
            "Tipo",
        ),
        ("Dosis (wt%)", "Crudo", "Temp. del baño", "Pipeta"),
        ("Tensioactivo", "Cotensioactivo", "Codisolvente"),
        "Fecha de lectura:",
    ),
    "Chinese": Lab(
        "盐度扫描记录",
        ("管号", "矿化度（ppm）", "水相液面（mL）", "油相液面（mL）", "上界面（mL）", "下界面（mL）", "相态"),
        ("浓度（wt%）", "原油", "温度", "移液管规格"),
        ("主表面活性剂", "助表面活性剂", "助溶剂"),
        "读数日期：",
    ),
}


def tubes(count, settled=1.0):
    """Rows of `COLUMNS`. Before they have `settled`, the interfaces are nearer the aqueous level."""
    salinities = np.linspace(28_000, 56_000, count).round(-2).tolist()
    _, oil, water = synthetic.true_tubes({}, salinities, *synthetic.true_optimum({}))
    for number, (salinity, *ratios) in enumerate(zip(salinities, oil, water, strict=True), start=1):
        top, bottom = (
            round(AQUEOUS_LEVEL_ML + sign * settled * SURFACTANT_ML * ratio, 2) if np.isfinite(ratio) else None
            for sign, ratio in zip((-1, 1), ratios, strict=True)
        )
        kind = "III" if top and bottom else "I" if top else "II"
        yield [number, salinity, AQUEOUS_LEVEL_ML, OIL_LEVEL_ML, top, bottom, kind]


def record_rows(lab, count=10, oil="Campo K-7", celsius=55, down=0, right=0):
    """A recipe and conditions side by side, over two readings of the same tubes."""
    amount, *labels = lab.labels
    conditions = [[labels[0], oil], [labels[1], celsius, "°C"], [labels[2], PIPETTE_ML, "mL"]]
    rows = [[f"{lab.title} {count}"], [None, None, amount]]
    for role, chemical, condition in zip(lab.roles, CHEMICALS.items(), conditions, strict=True):
        rows.append([role, *chemical, None, *condition])
    for day, settled in ((5, 0.97), (19, 1.0)):
        rows += [[], [lab.read_on, datetime(2026, 3, day)], list(lab.headings), *tubes(count, settled)]
    return [[]] * down + [[None] * right + row for row in rows]


def record(lab, **changes):
    return xlsx({"1": record_rows(lab, **changes)})
