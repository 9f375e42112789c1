"""Which oil a state means."""

from collections.abc import Sequence

from models.microemulsion.state import Conditions
from service.catalog.catalog import Catalog
from service.errors import InvalidInput
from service.formulations.completion import complete_oil
from service.formulations.reference import at_conditions
from service.formulations.schema import Formulation, Oil
from service.scans.state import MixtureState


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


def without_gas(oil: Oil) -> Oil:
    return oil.model_copy(update={"gas_oil_ratio_sm3_per_sm3": None})


def is_named(oil: Oil, name: str, catalog: Catalog) -> bool:
    """By that name, or by another that the catalog has for it."""
    return oil.name is not None and catalog.oils.identity(oil.name) == catalog.oils.identity(name)
