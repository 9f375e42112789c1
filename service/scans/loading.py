"""A dataset's scans, in the salinity unit of the formulation that they are laid beside."""

from collections.abc import Iterable
from typing import Protocol, TypeVar

from models.brine.salinity import SalinityScale, SalinityUnit
from service.datasets.schemas import BinodalPoint, CampaignData, CampaignScan, ScanConditions, ScanData, Tube
from service.schema import as_typed
from service.store.documents import name_key
from service.wording.terms import conditions_in_words

AtSalinity = TypeVar("AtSalinity", Tube, BinodalPoint)


class HasName(Protocol):
    name: str


Named = TypeVar("Named", bound=HasName)


def load_scans(data: ScanData | CampaignData, scale: SalinityScale, name: str = "scan") -> list[CampaignScan]:
    """`name` is for a single scan, which has none of its own."""
    if isinstance(data, CampaignData):
        return [_converted(scan, scan.name, data.salinity_unit, scale) for scan in data.scans]
    return [_converted(data, name, data.salinity_unit, scale)]


def scan_named(scans: Iterable[Named], name: str | None) -> Named | None:
    """Release 0.2 named a scan as "temperature_c 60". That name still finds it."""
    wanted = name_key(conditions_in_words(name or ""))
    return next((scan for scan in scans if name_key(conditions_in_words(scan.name)) == wanted), None)


def in_unit_of(scale: SalinityScale, observations: list[AtSalinity], unit: SalinityUnit) -> list[AtSalinity]:
    if unit == scale.unit:
        return observations
    return [each.model_copy(update={"salinity": _salinity(each.salinity, unit, scale)}) for each in observations]


def _converted(scan: ScanData | CampaignScan, name: str, unit: SalinityUnit, scale: SalinityScale) -> CampaignScan:
    conditions = {field: getattr(scan, field) for field in ScanConditions.model_fields}
    if scan.aqueous_stability_salinity:
        conditions["aqueous_stability_salinity"] = _salinity(scan.aqueous_stability_salinity, unit, scale)
    if scan.alkali:
        background = _salinity(scan.alkali.background_salinity, unit, scale)
        conditions["alkali"] = scan.alkali.model_copy(update={"background_salinity": background})
    return CampaignScan(name=name, observations=in_unit_of(scale, scan.observations, unit), **conditions)


def _salinity(salinity: float, unit: SalinityUnit, scale: SalinityScale) -> float:
    """Rounded, so that the same tubes in another unit give the same cached fit."""
    return as_typed(scale.from_unit(salinity, unit), digits=15)
