"""What a request's brine brings to a flash besides its salinity: calcium, and a density."""

from models.arrays import Floats
from models.brine.ions import Brine
from models.brine.salinity import G_PER_100ML_PER_MEQ_PER_ML
from service.brine.exchange import MeqPerMl, WithExchangeConstants
from service.brine.salts import Salts
from service.formulations.brine import ALIKE_HARDNESS, calcium_per_anion
from service.formulations.checks.plausibility import check_density
from service.formulations.checks.unused_fields import no_effect
from service.formulations.prepared import Prepared
from service.formulations.schema import Formulation
from service.wording.notices import Notice
from solvers.microemulsion.system import Hardness, System

CALCIUM_IGNORED = Notice(
    code="no_effect",
    message="Calcium has no effect beyond its anions until the formulation's effective_salinity.calcium_slope is set.",
)


class CationExchange(WithExchangeConstants):
    """Amounts are per mL of the whole mixture."""

    calcium_meq_per_ml: MeqPerMl | None = None
    """All divalent cations, free and bound. The default is what `brine` brings. A sweep scales it with the brine."""
    clay_capacity_meq_per_ml: MeqPerMl = 0.0
    adsorbed_surfactant_meq_per_ml: MeqPerMl = 0.0


def exchange_in_use(own: WithExchangeConstants | None, sent: WithExchangeConstants | None) -> CationExchange:
    """What a request sends outranks the formulation's own, field by field."""
    fields = [each.model_dump(exclude_none=True) for each in (own, sent) if each is not None]
    return CationExchange.model_validate({name: value for each in fields for name, value in each.items()})


def feels_calcium(system: System) -> bool:
    return system.effective_salinity is not None and system.effective_salinity.calcium_slope != 0.0


def read_hardness(
    prepared: Prepared, sent: CationExchange | None, brine: Brine | None, salinity: float | None, notices: list[Notice]
) -> Hardness | None:
    system = prepared.system
    if sent is None and (brine is None or not brine.divalent):
        return None
    if not feels_calcium(system):
        notices.append(CALCIUM_IGNORED)
        return None
    exchange = exchange_in_use(prepared.formulation.exchange, sent)
    water = system.recipe.own_brine
    clay = exchange.clay_capacity_meq_per_ml
    hardness = Hardness(
        exchange.constants(has_surfactant=True, has_clay=clay > 0.0, prefix="exchange."),
        clay=clay,
        adsorbed_surfactant=exchange.adsorbed_surfactant_meq_per_ml,
    )
    if sent and sent.clay_constant_ml_per_meq is not None and not clay:
        notices.append(no_effect(["exchange.clay_constant_ml_per_meq"], "there is no clay_capacity_meq_per_ml"))
    calcium = exchange.calcium_meq_per_ml
    if calcium is None and brine is None:
        notices.append(no_effect(["exchange"], "it has no calcium_meq_per_ml, and there is no brine to bring any"))
        return hardness
    if calcium is None and brine is not None and brine.anions:
        return hardness._replace(calcium_per_anion=brine.divalent / brine.anions)
    if calcium is None and brine is not None:
        calcium = brine.divalent * water
    anions = water * system.salinity_scale.to_grams(salinity or 0.0) / G_PER_100ML_PER_MEQ_PER_ML
    if calcium and anions > 1e-12:
        return hardness._replace(calcium_per_anion=calcium / anions)
    if calcium:
        message = (
            "The calcium is held at every salinity. Give the salinity that it comes with, and it follows the brine."
        )
        notices.append(Notice(code="calcium_held", message=message))
    return hardness._replace(calcium=calcium or 0.0)


def other_brine_notices(formulation: Formulation, brine: Brine) -> list[Notice]:
    """An optimum that was measured in one brine does not carry to another without a calcium slope."""
    own = calcium_per_anion(Salts(brine=formulation.brine))
    other = brine.divalent / brine.anions if brine.anions else 0.0
    if formulation.brine is None or formulation.slopes.calcium_slope or abs(own - other) < ALIKE_HARDNESS:
        return []
    message = (
        f"The optimum is that of the formulation's brine, whose hardness is {own:.1%} of its salt, and is held in this "
        f"one of {other:.1%}. A scan in each brine measures effective_salinity.calcium_slope."
    )
    return [Notice(code="optimum_held", message=message)]


def density_notices(formulation: Formulation, salinities: Floats, by_volume: bool, for_analysis: bool) -> list[Notice]:
    """About a density that the caller gave. `by_volume` says that the request needs the salinity per volume."""
    if formulation.brine_density_g_per_ml is None:
        return []
    scale = formulation.salinity_scale
    if for_analysis or (scale.is_by_mass and (by_volume or formulation.hld_is_by_volume)):
        return check_density(scale, float(salinities.max()))
    # Formulations that were saved or generated while 1 was the default all carry it.
    if scale.density == 1.0:
        return []
    return [no_effect(["formulation.brine_density_g_per_ml"], "nothing here converts between mass and volume")]
