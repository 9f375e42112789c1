"""Match the doses that a scan states with a formulation's chemicals."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from service.datasets.schemas import ScanConditions
from service.errors import suggestions
from service.formulations.schema import Dose, Formulation
from service.store.documents import name_key
from service.wording.notices import Notice

# What a sheet calls all the chemicals of one role together.
_ALL_SURFACTANTS = ("surfactant", "surfactants", "surf", "total surfactant", "surfactant blend")
_ALL_COSOLVENTS = ("cosolvent", "co-solvent", "cosolvents", "co-solvents", "alcohol", "solvent")
_COSURFACTANT = ("cosurfactant", "co-surfactant")


class Doses(NamedTuple):
    """`wt_pct` is each of the formulation's chemicals, as active matter: the stated dose, or else its own.

    `unknown` are the stated doses of other chemicals, and `omitted` are its chemicals that a stated recipe leaves out.
    """

    wt_pct: list[float]
    unknown: dict[str, float]
    omitted: list[Dose]


def stated_doses(formulation: Formulation, stated: Mapping[str, float] | None) -> Doses:
    chemicals = formulation.chemicals
    own = {name_key(each.name) for each in formulation.chemicals}
    given = {name_key(name): dose for name, dose in (stated or {}).items()}
    for names, blend in ((_ALL_SURFACTANTS, formulation.surfactants), (_ALL_COSOLVENTS, formulation.cosolvents)):
        totals = given.keys() & set(map(name_key, names)) - own
        # Beside a dose of one of the blend, "surfactant" may as well mean the other.
        parts = [*(each.name for each in blend), *(_COSURFACTANT if names is _ALL_SURFACTANTS else ())]
        is_total = len(totals) == 1 and given.keys().isdisjoint(map(name_key, parts))
        if is_total and (shared := _shared_out(given[min(totals)], blend)):
            given |= shared
            own |= totals
    # A sheet that doses co-solvents alone says what was varied, since without soap the tubes had some surfactant.
    cosolvents = map(name_key, (*_ALL_COSOLVENTS, *(each.name for each in formulation.cosolvents)))
    is_recipe = bool(given.keys() - set(cosolvents) or (given and formulation.soap))
    return Doses(
        wt_pct=[given.get(name_key(each.name), each.active_wt_pct) for each in chemicals],
        unknown={name: dose for name, dose in (stated or {}).items() if dose and name_key(name) not in own},
        omitted=[each for each in chemicals if is_recipe and each.wt_pct and name_key(each.name) not in given],
    )


def _shared_out(total: float, blend: Sequence[Dose]) -> dict[str, float]:
    """In the blend's own proportions. Empty if it has none."""
    own = sum(each.active_wt_pct for each in blend)
    if len(blend) == 1:
        return {name_key(blend[0].name): total}
    scale = 1.0 if not own or math.isclose(total, own) else total / own
    return {name_key(each.name): scale * each.active_wt_pct for each in blend if own}


def dose_notices(formulation: Formulation, stated: ScanConditions) -> list[Notice]:
    doses = stated_doses(formulation, stated.wt_pct)
    notices = []
    for name, dose in doses.unknown.items():
        hint = suggestions(name, [chemical.name for chemical in formulation.chemicals])
        message = f"The dataset has {dose:g} wt% of {name!r}, which the formulation lacks, so it is left out.{hint}"
        notices.append(Notice(code="dose_not_in_formulation", message=message))
    return notices + omitted_dose_notices(doses.omitted)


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
