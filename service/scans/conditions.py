"""Lay a scan's conditions over a formulation. What the dataset and the pipettes say outranks what was assumed."""

from bisect import insort
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from models.microemulsion.state import ATMOSPHERE_MPA, Conditions
from service.catalog.catalog import Catalog
from service.datasets.schemas import CampaignScan, Tube
from service.errors import InvalidInput, suggestions
from service.formulations.brine import with_constants
from service.formulations.completion import complete_oil
from service.formulations.holds_for import oil_in_words, salts_in_words
from service.formulations.reference import at_conditions, at_doses, with_reference
from service.formulations.schema import Formulation, Oil
from service.scans.doses import dose_notices, stated_doses
from service.scans.oils import live_oil_notices, oil_of, with_shared_oil_as_own, without_gas
from service.scans.readings import dispensed, has_levels, needs_aqueous_volume
from service.scans.state import CompletedState, MixtureState
from service.wording.notices import Notice
from service.wording.terms import in_words, with_unit

# Labs meet a stated dose or share of oil to about this share of it.
ALIKE = 0.02
NUMBERS = ("temperature_c", "pressure_mpa", "oil_fraction")
NAMED = ("oil", "brine", "alkali")


class StatedScan(NamedTuple):
    state: MixtureState
    tubes: list[Tube]


def is_alike(value: float, stated: float) -> bool:
    return abs(value - stated) <= ALIKE * abs(stated)


def complete_state(
    state: MixtureState, formulation: Formulation, oils: Sequence[Oil], catalog: Catalog, field: str
) -> CompletedState:
    """`oils` are known by name. `field` is where the state stands in its request."""
    names = [chemical.name for chemical in formulation.chemicals]
    doses = stated_doses(formulation, state.wt_pct)
    if doses.unknown:
        name = next(iter(doses.unknown))
        message = f"The formulation has no chemical {name!r}. List it there, at 0 wt% if need be."
        raise InvalidInput(message + suggestions(name, names), f"{field}wt_pct", name)
    try:
        oil = oil_of(state, formulation, oils, catalog)
    except InvalidInput as error:
        error.field = (error.field or "").replace("formulation.", field, 1)
        raise
    return CompletedState(
        temperature_c=formulation.temperature_c if state.temperature_c is None else state.temperature_c,
        pressure_mpa=formulation.pressure_mpa if state.pressure_mpa is None else state.pressure_mpa,
        oil=oil,
        oil_fraction=formulation.oil_fraction if state.oil_fraction is None else state.oil_fraction,
        brine=state.brine or formulation.brine,
        exchange=state.exchange,
        alkali=state.alkali or formulation.alkali,
        wt_pct=dict(zip(names, doses.wt_pct, strict=True)),
    )


def state_of(formulation: Formulation) -> CompletedState:
    doses = {chemical.name: chemical.active_wt_pct for chemical in formulation.chemicals}
    return CompletedState(**{name: getattr(formulation, name) for name in (*NUMBERS, *NAMED)}, wt_pct=doses)


def in_state(formulation: Formulation, state: CompletedState) -> Formulation:
    """The model's reference is left as it is. A chemical that has `active_pct` stays dosed as supplied."""
    moved = at_conditions(formulation, Conditions(state.temperature_c, state.pressure_mpa))
    doses = [
        each.wt_pct if active == each.active_wt_pct else active / ((each.active_pct or 100.0) / 100.0)
        for each, active in zip(formulation.chemicals, state.wt_pct.values(), strict=True)
    ]
    changes = {name: getattr(state, name) for name in ("oil_fraction", *NAMED)}
    changes["exchange"] = with_constants(formulation.exchange, state.exchange)
    return at_doses(moved, doses).model_copy(update=changes)


def states_of_scans(
    scans: Sequence[StatedScan], formulation: Formulation, catalog: Catalog, notices: list[Notice]
) -> list[CompletedState]:
    """The one rule by which a scan fit, a campaign and a map find what was in each scan's tubes.

    What a scan states outranks the formulation, whose oil must be complete. Its pipettes outrank both.
    """
    stated = with_shared_oil_as_own([scan.state for scan in scans], formulation, catalog, notices)
    stated = [_as_poured(state, scan.tubes, formulation) for state, scan in zip(stated, scans, strict=True)]
    if any(state.oil_fraction is None for state in stated):
        notices += default_oil_fraction_notices(formulation)
    notices += live_oil_notices(formulation, stated) + _salt_notices(formulation, stated)
    # The fullest description of each oil comes first.
    known: list[Oil] = []
    # An oil that one scan describes is known by name to them all, so they are gone through twice.
    for _ in range(2):
        completed = []
        for k, state in enumerate(stated):
            completed.append(complete_state(state, formulation, known, catalog, f"scans.{k}."))
            if (oil := completed[k].oil) and oil.name:
                insort(known, without_gas(oil), key=lambda each: -len(each.model_dump(exclude_none=True)))
    for state, whole in zip(stated, completed, strict=True):
        # A live oil's pressure is what keeps its gas in. Tubes of the dead oil stand on a bench.
        if state.pressure_mpa is None and formulation.pressure_mpa and _has_lost_its_gas(whole.oil, formulation):
            whole.pressure_mpa = ATMOSPHERE_MPA
    return completed


def _salt_notices(formulation: Formulation, scans: list[MixtureState]) -> list[Notice]:
    """Beside scans that state their brine or their alkali, one that does not may well have been of plain NaCl."""
    notices = []
    for name in ("brine", "alkali"):
        unstated = sum(getattr(scan, name) is None for scan in scans)
        if 0 < unstated < len(scans) and getattr(formulation, name) is not None:
            message = (
                f"{unstated} of the scans give no {name}, and are taken to have the formulation's. If they had none, "
                f"leave the formulation's {name} out."
            )
            notices.append(Notice(code="assumed_brine", message=message))
        elif 0 < unstated < len(scans) and name == "alkali" and formulation.soap:
            message = (
                f"{unstated} of the scans give no alkali, and their oil is still taken to make soap. If they had none, "
                "give their oil an acid number of 0."
            )
            notices.append(Notice(code="assumed_brine", message=message))
    return notices


def _has_lost_its_gas(oil: Oil | None, formulation: Formulation) -> bool:
    return bool(formulation.oil and formulation.oil.gas_share and oil and not oil.gas_oil_ratio_sm3_per_sm3)


def _as_poured(state: MixtureState, tubes: list[Tube], formulation: Formulation) -> MixtureState:
    if (poured := _pipettes_oil_fraction(tubes)) is None:
        return state
    meant = formulation.oil_fraction if state.oil_fraction is None else state.oil_fraction
    return state.model_copy(update={"oil_fraction": meant if is_alike(poured, meant) else poured})


def without_unknown_doses(scan: CampaignScan, formulation: Formulation) -> StatedScan:
    unknown = stated_doses(formulation, scan.wt_pct).unknown
    conditions = {name: value for name, value in scan if name in MixtureState.model_fields}
    conditions["wt_pct"] = {name: dose for name, dose in (scan.wt_pct or {}).items() if name not in unknown}
    return StatedScan(MixtureState(**conditions), scan.observations)


def at_scan_conditions(
    formulation: Formulation, scan: CampaignScan, catalog: Catalog, notices: list[Notice]
) -> Formulation:
    """`formulation` is as it was sent, so that what depends on its oil and temperature is completed after this."""
    oil = None if formulation.oil is None else complete_oil(formulation.oil, catalog)
    with_oil = formulation.model_copy(update={"oil": oil})
    (state,) = states_of_scans([without_unknown_doses(scan, formulation)], with_oil, catalog, notices)
    notices += dose_notices(formulation, scan) + pipette_notices(formulation, scan.observations)
    if not (replaced := list(_differences(state, state_of(with_oil), formulation.salinity_unit))):
        return formulation
    message = f"The fit takes these from the tubes: {'; '.join(replaced)}."
    notices.append(Notice(code="conditions_from_data", message=message))
    return in_state(with_reference(with_oil), state)


def _differences(state: CompletedState, own: CompletedState, salinity_unit: str) -> Iterator[str]:
    numbers = [(name, "", getattr(state, name), getattr(own, name)) for name in NUMBERS]
    numbers += [("wt_pct", f" of {name!r}", dose, own.wt_pct[name]) for name, dose in state.wt_pct.items()]
    for field, of, value, before in numbers:
        if value != before:
            instead = "" if before is None else f" (the formulation has {before:g})"
            yield f"{in_words(field)}{of} {with_unit(field, value, 4)}{instead}"
    if state.oil and state.oil != own.oil:
        yield f"the oil, {oil_in_words(state.oil)}"
    if (state.brine, state.alkali) != (own.brine, own.alkali):
        yield f"the salt, {salts_in_words(state, salinity_unit)}"
    if state.exchange:
        yield "the exchange constants"


def default_oil_fraction_notices(formulation: Formulation) -> list[Notice]:
    message = f"Nothing says how much oil the tubes held, so it is taken as {formulation.oil_fraction:.0%} by volume."
    return (
        [] if "oil_fraction" in formulation.model_fields_set else [Notice(code="assumed_oil_fraction", message=message)]
    )


def _pipettes_oil_fraction(tubes: list[Tube]) -> float | None:
    known = [dispensed(tube, 0.5) for tube in tubes if not needs_aqueous_volume(tube)]
    fractions = [each.oil_fraction for each in known if each is not None]
    return round(float(np.median(fractions)), 4) if fractions else None


def pipette_notices(formulation: Formulation, tubes: list[Tube]) -> list[Notice]:
    notices = []
    if any(map(needs_aqueous_volume, tubes)):
        message = (
            "The pipettes' aqueous volume was not given, "
            "so it is taken from their oil and the formulation's oil fraction."
        )
        notices.append(Notice(code="aqueous_volume_assumed", message=message))
    if formulation.concentration_basis == "total" and any(map(has_levels, tubes)):
        message = (
            "The formulation's doses are shares of oil and brine together, but labs dose the aqueous solution. "
            "If yours did, give the doses as shares of that, or the ratios come out too low."
        )
        notices.append(Notice(code="pipettes_on_total_basis", message=message))
    return notices
