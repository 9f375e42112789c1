"""One mixture's measurements in a paper, and the points of it that could not be used."""

from dataclasses import dataclass

from pydantic import ValidationError

from service.datasets.schemas import TensionData, TieLineData
from service.errors import reason_of
from service.importing.thermoml.paper import Quantity
from service.sheets.report import SetAside

TEMPERATURE, PRESSURE = "Temperature, K", "Pressure, kPa"


@dataclass
class PaperSystem:
    """`data` is None if no point could be used."""

    components: list[str]
    label: str
    data: TieLineData | TensionData | None
    set_aside: list[SetAside]
    was_converted: bool = False
    was_joined: bool = False


def value_of(point: dict[Quantity, float], *names: str) -> float | None:
    return next((value for quantity, value in point.items() if quantity.name in names), None)


def set_aside(block: int, row: int, reason: str) -> SetAside:
    return SetAside(row=row, sheet=f"block {block}", reason=reason)


def fault_of(error: ValidationError) -> str:
    first = error.errors()[0]
    fault = reason_of(first)
    return f"{first['loc'][0]}: {fault}." if first["loc"] else f"{fault}."
