"""Lay a scan's conditions over a formulation. What the dataset and the pipettes say outranks what was assumed."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from models.microemulsion.state import Conditions
from service.catalog.catalog import Catalog
from service.datasets.schemas import CampaignScan, ScanConditions, Tube
from service.errors import InvalidInput, suggestions
from service.formulations.completion import complete_oil
from service.formulations.reference import at_conditions, at_doses, with_reference
from service.formulations.schema import Dose, Formulation, Oil
from service.scans.oils import is_named, oil_of
from service.scans.readings import dispensed, has_levels, needs_aqueous_volume
from service.scans.state import CompletedState, MixtureState
from service.store.documents import name_key
from service.wording.notices import Notice
from service.wording.terms import in_words, with_unit

# Pipettes are filled this closely to their mark.
OIL_FRACTION_TOLERANCE = 0.01


class Doses(NamedTuple):
    """`wt_pct` is each of the formulation's chemicals, as active matter: the stated dose, or else its own.

    `unknown` are the stated doses of other chemicals, and `omitted` are its chemicals that a statement leaves out.
    """

    wt_pct: list[float]
    unknown: dict[str, float]
    omitted: list[Dose]


def stated_doses(formulation: Formulation, stated: Mapping[str, float] | None) -> Doses:
    chemicals, own = formulation.chemicals, {name_key(each.name) for each in formulation.chemicals}
    given = {name_key(name): dose for name, dose in (stated or {}).items()}
    return Doses(
        wt_pct=[given.get(name_key(each.name), each.active_wt_pct) for each in chemicals],
        unknown={name: dose for name, dose in (stated or {}).items() if dose and name_key(name) not in own},
        omitted=[each for each in chemicals if stated and each.wt_pct and name_key(each.name) not in given],
    )


def complete_state(
    state: MixtureState, formulation: Formulation, oils: Sequence[Oil], catalog: Catalog, field: str
) -> CompletedState:
    """`oils` are known by name. `field` is where the state stands in its request."""
    names, doses = [chemical.name for chemical in formulation.chemicals], stated_doses(formulation, state.wt_pct)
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
        brine=state.brine,
        wt_pct=dict(zip(names, doses.wt_pct, strict=True)),
    )


def in_state(formulation: Formulation, state: CompletedState) -> Formulation:
    """The model's reference is left as it is."""
    moved = at_conditions(formulation, Conditions(state.temperature_c, state.pressure_mpa))
    moved = at_doses(moved, list(state.wt_pct.values()))
    return moved.model_copy(update={"oil": state.oil, "oil_fraction": state.oil_fraction})


def at_scan_conditions(
    formulation: Formulation, stated: CampaignScan, catalog: Catalog, notices: list[Notice]
) -> Formulation:
    """`formulation` is as it was sent, so that what depends on its oil and temperature is completed after this."""
    tubes = stated.observations
    oil = None if formulation.oil is None else complete_oil(formulation.oil, catalog)
    changes, replaced = dict[str, object](), list[str]()

    def differs(field: str, theirs: float | None, own: float | None, tolerance: float = 1e-6, of: str = "") -> bool:
        if theirs is None or (own is not None and abs(theirs - own) <= tolerance):
            return False
        instead = "" if own is None else f" (the formulation has {own:g})"
        replaced.append(f"{in_words(field)}{of} {with_unit(field, theirs, 4)}{instead}")
        return True

    conditions = Conditions(
        stated.temperature_c if differs("temperature_c", stated.temperature_c, formulation.temperature_c) else None,
        stated.pressure_mpa if differs("pressure_mpa", stated.pressure_mpa, formulation.pressure_mpa) else None,
    )
    same_oil = oil and stated.oil and is_named(oil, stated.oil, catalog)
    if differs("eacn", stated.eacn, oil.eacn if oil else None):
        changes["oil"] = Oil(name=stated.oil, eacn=stated.eacn)
    elif stated.oil and not same_oil and stated.eacn is None:
        if oil is None or catalog.oils.get(stated.oil):
            changes["oil"] = Oil(name=stated.oil)
            replaced.append(f"the oil {stated.oil!r}")
        else:
            message = f"The dataset's oil is {stated.oil!r}. It is taken to be the formulation's."
            notices.append(Notice(code="assumed_oil", message=message))
    oil_fraction = pipettes_oil_fraction(tubes)
    oil_fraction = stated.oil_fraction if oil_fraction is None else oil_fraction
    if oil_fraction is None:
        notices += default_oil_fraction_notices(formulation)
    if differs("oil_fraction", oil_fraction, formulation.oil_fraction, OIL_FRACTION_TOLERANCE):
        changes["oil_fraction"] = oil_fraction
    # A dataset's doses are of active matter. The formulation's are of the product, if it has `active_pct`.
    active_doses = _doses_in(formulation, stated, notices)
    doses = [chemical.wt_pct for chemical in formulation.chemicals]
    for k, chemical in enumerate(formulation.chemicals):
        of = f" of {chemical.name!r}" if chemical.active_pct is None else f" of active {chemical.name!r}"
        if differs("wt_pct", active_doses[k], chemical.active_wt_pct, of=of):
            doses[k] = active_doses[k] / ((chemical.active_pct or 100.0) / 100.0)
    notices += pipette_notices(formulation, tubes)
    if not replaced:
        return formulation
    message = f"The fit takes these from the tubes: {'; '.join(replaced)}."
    notices.append(Notice(code="conditions_from_data", message=message))
    measured = with_reference(formulation.model_copy(update={"oil": oil}))
    return at_conditions(at_doses(measured, doses), conditions).model_copy(update=changes)


def default_oil_fraction_notices(formulation: Formulation) -> list[Notice]:
    message = f"Nothing says how much oil the tubes held, so it is taken as {formulation.oil_fraction:.0%} by volume."
    return (
        [] if "oil_fraction" in formulation.model_fields_set else [Notice(code="assumed_oil_fraction", message=message)]
    )


def pipettes_oil_fraction(tubes: list[Tube]) -> float | None:
    known = [dispensed(tube, 0.5) for tube in tubes if not needs_aqueous_volume(tube)]
    fractions = [each.oil_fraction for each in known if each is not None]
    return round(float(np.median(fractions)), 4) if fractions else None


def _doses_in(formulation: Formulation, stated: ScanConditions, notices: list[Notice]) -> list[float]:
    doses = stated_doses(formulation, stated.wt_pct)
    for name, dose in doses.unknown.items():
        hint = suggestions(name, [chemical.name for chemical in formulation.chemicals])
        message = f"The dataset has {dose:g} wt% of {name!r}, which the formulation lacks, so it is left out.{hint}"
        notices.append(Notice(code="dose_not_in_formulation", message=message))
    notices += omitted_dose_notices(doses.omitted)
    return doses.wt_pct


def omitted_dose_notices(omitted: Iterable[Dose]) -> list[Notice]:
    """A recipe that does not list a chemical may well have had none of it."""
    return [
        Notice(
            code="dose_assumed",
            message=f"The scan's doses leave out {each.name!r}, so it is taken at the formulation's "
            f"{each.active_wt_pct:g} wt%. If the tubes had none, give it a dose of 0.",
        )
        for each in omitted
    ]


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
            "If yours did, set concentration_basis to aqueous, or the ratios come out too low."
        )
        notices.append(Notice(code="pipettes_on_total_basis", message=message))
    return notices
