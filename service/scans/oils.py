"""Which oil a state means."""

from collections.abc import Sequence

from models.microemulsion.state import Conditions
from service.catalog.catalog import Catalog
from service.errors import InvalidInput
from service.formulations.completion import complete_oil
from service.formulations.reference import at_conditions
from service.formulations.schema import Formulation, Oil
from service.scans.state import MixtureState
from service.wording.notices import Notice


def oil_of(state: MixtureState, formulation: Formulation, known: Sequence[Oil], catalog: Catalog) -> Oil | None:
    """Complete, and with any `eacn` of the state in it. The `known` oils need only their name."""
    own, given = formulation.oil, state.oil
    if given is None:
        is_own = state.eacn is None or (own is not None and own.eacn == state.eacn and not own.gas_share)
        return own if is_own else at_conditions(formulation, Conditions(eacn=state.eacn)).oil
    if given.gas_oil_ratio_sm3_per_sm3 and state.eacn is not None:
        raise InvalidInput("eacn would replace the live oil's. Give the dead oil's inside oil.", "formulation.eacn")
    oil = given
    if base := _amended_by(given, own, known, catalog):
        stated = given.model_dump(exclude_defaults=True, exclude={"name"})
        oil = base.model_copy(update=stated)
        if state.eacn is not None:
            oil = without_gas(oil)
    if state.eacn is not None:
        oil = oil.model_copy(update={"eacn": state.eacn})
    return complete_oil(oil, catalog)


def _amended_by(given: Oil, own: Oil | None, known: Sequence[Oil], catalog: Catalog) -> Oil | None:
    """The oil that `given` only adds to: the dead one of its name or, with no name and no EACN, the formulation's."""
    if given.blend:
        return None
    if not given.name:
        return own if given.eacn is None else None
    for oil in (own, *known):
        if oil and is_named(oil, given.name, catalog):
            return without_gas(oil)
    return None


def with_shared_oil_as_own(
    scans: list[MixtureState], formulation: Formulation, catalog: Catalog, notices: list[Notice]
) -> list[MixtureState]:
    """An unknown name that every scan gives is that of the formulation's oil, unless the catalog knows that one."""
    own = formulation.oil
    if own is None or catalog.oils.get(own.name):
        return scans
    name = _only_a_name(scans[0], own)
    if name is None or any(_only_a_name(scan, own) != name for scan in scans):
        return scans
    if catalog.oils.get(name) or is_named(own, name, catalog):
        return scans
    message = f"The oil in the tubes, {name!r}, is taken to be the formulation's" + (
        f", {own.name!r}." if own.name else "."
    )
    notices.append(Notice(code="assumed_oil", message=message, level="doubt" if own.name else "assumption"))
    return [scan.model_copy(update={"oil": without_gas(own), "eacn": None}) for scan in scans]


def _only_a_name(scan: MixtureState, own: Oil) -> str | None:
    """The name of its oil, if that is all that tells it from the formulation's."""
    if scan.oil is None or scan.eacn not in (None, own.eacn) or scan.oil != Oil(name=scan.oil.name):
        return None
    return scan.oil.name


def live_oil_notices(formulation: Formulation, scans: list[MixtureState]) -> list[Notice]:
    is_live = formulation.oil is not None and formulation.oil.gas_share > 0.0
    if not is_live or all(scan.oil or scan.eacn is not None for scan in scans):
        return []
    message = (
        "A scan that gives no oil is taken to hold the formulation's live oil, gas and all. "
        "If its tubes held the dead oil, name that oil in the scan."
    )
    return [Notice(code="assumed_live_oil", message=message)]


def without_gas(oil: Oil) -> Oil:
    return oil.model_copy(update={"gas_oil_ratio_sm3_per_sm3": None})


def is_named(oil: Oil, name: str, catalog: Catalog) -> bool:
    """By that name, or by another that the catalog has for it."""
    return oil.name is not None and catalog.oils.identity(oil.name) == catalog.oils.identity(name)
