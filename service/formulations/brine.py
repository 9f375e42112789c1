"""The brine that a formulation's salinities are salinities of, and the calcium that it brings."""

import math

from models.brine.ions import Brine
from models.brine.salinity import G_PER_100ML_PER_MEQ_PER_ML, SalinityScale
from service.brine.exchange import WithExchangeConstants
from service.brine.properties import salinity_of
from service.brine.salts import Salts
from service.errors import InvalidInput
from service.formulations.schema import Formulation
from solvers.microemulsion.system import Hardness

# In equivalents of calcium per equivalent of anion. Two analyses of one brine differ by about this.
ALIKE_HARDNESS = 0.002
EXCHANGE_CONSTANTS = set(WithExchangeConstants.model_fields)


def salinity_for(formulation: Formulation, brine: Brine) -> float:
    """An HLD that takes the salt per volume must get the analysis's own back, whatever its specific gravity."""
    if formulation.hld_is_by_volume:
        return formulation.salinity_scale.from_grams(brine.grams_per_100ml)
    return salinity_of(brine, formulation.salinity_unit)


def diluted(brine: Brine, salinity: float, scale: SalinityScale) -> Brine:
    """The brine of the same proportions that has this salinity."""
    if not brine.anions:
        raise InvalidInput("The ion analysis has no anions, and so no proportions. Add its chloride.", "brine")
    grams = scale.to_grams(salinity)
    by_mass = SalinityScale("wt_pct", scale.density).from_grams(grams)
    factor = grams / brine.grams_per_100ml
    return Brine({ion: factor * mg for ion, mg in brine.mg_per_l.items()}, grams / by_mass if by_mass else 1.0)


def calcium_per_anion(salts: Salts) -> float:
    """The brine's hardness: its divalent cations over its anions, in equivalents."""
    if salts.brine is None or (salts.alkali and not salts.alkali.background_salinity):
        return 0.0
    brine = salts.brine.read([])
    return brine.divalent / brine.anions if brine.anions else 0.0


def are_alike(first: Salts, second: Salts) -> bool:
    """Whether a salinity means the same in both."""
    is_as_hard = abs(calcium_per_anion(first) - calcium_per_anion(second)) < ALIKE_HARDNESS
    return is_as_hard and (first.alkali is None) == (second.alkali is None)


def with_constants(
    own: WithExchangeConstants | None, sent: WithExchangeConstants | None
) -> WithExchangeConstants | None:
    """Each constant that was sent outranks the formulation's own."""
    if own is None and sent is None:
        return None
    constants = [each.model_dump(include=EXCHANGE_CONSTANTS, exclude_none=True) for each in (own, sent) if each]
    return WithExchangeConstants(**constants[0] | constants[-1])


def background_anions(salts: Salts, scale: SalinityScale) -> float:
    """In meq/mL. Past this much salt, the rest is alkali, which brings no calcium."""
    if salts.alkali is None:
        return math.inf
    return scale.to_grams(salts.alkali.background_salinity) / G_PER_100ML_PER_MEQ_PER_ML


def own_hardness(formulation: Formulation) -> Hardness | None:
    """The calcium of the formulation's own brine. None if it has none, or if the optimum does not feel it."""
    if not (formulation.slopes.calcium_slope and (share := calcium_per_anion(formulation))):
        return None
    exchange = formulation.exchange or WithExchangeConstants()
    return Hardness(
        exchange.constants(has_surfactant=True, has_clay=False, prefix="formulation.exchange."),
        calcium_per_anion=share,
        background_anions=background_anions(formulation, formulation.salinity_scale),
    )
