"""Read a UTCHEM input file, or a fragment of one, into a formulation with Hand's model."""

from typing import TypeVar

from models.brine.salinity import SalinityScale
from models.errors import ImpossibleCell
from service.brine.limits import check_salinity
from service.catalog.properties import ProuvostConstants
from service.errors import InvalidInput
from service.files.text import decode
from service.formulations.checks.plausibility import check_formulation
from service.formulations.schema import (
    Cosolvent,
    EffectiveSalinitySlopes,
    Formulation,
    HandModel,
    Oil,
    PartitioningName,
    Surfactant,
)
from service.formulations.system import build_hand, build_recipe
from service.microemulsion.inputs.brine import CationExchange
from service.schema import Result, Schema, as_typed
from service.simulators.utchem import layout
from service.simulators.utchem.calcium import total_calcium
from service.simulators.utchem.deck import Deck, UnusedRecord
from service.simulators.utchem.layout import ALCOHOL_1, ALCOHOL_2
from service.simulators.utchem.properties import (
    Temperatures,
    read_density,
    read_temperatures,
    read_tension,
    read_viscosity,
)
from service.simulators.utchem.slug import Slug, read_slug
from service.wording.notices import Notice, distinct
from solvers.microemulsion.system import Hardness

Part = TypeVar("Part", bound=Schema)

TYPICAL_DENSITIES = {"DEN3": 1.0, "DEN7": 0.8, "DEN8": 0.8}
MEQ_PER_ML = SalinityScale("meq_per_ml")


class UtchemDeck(Result):
    formulation: Formulation
    """Its doses are those of the deck's first surfactant slug, and its salinities are in meq/mL."""
    salinity: float | None
    """The slug's. This and the next are as a flash takes them."""
    exchange: CationExchange | None
    """Its calcium includes that of the clay, at equilibrium with the slug."""
    unused: list[UnusedRecord]
    warnings: list[Notice]


def read_utchem(content: bytes) -> UtchemDeck:
    deck = Deck(_text(content))
    slug = read_slug(deck)
    temperatures = read_temperatures(deck)
    surfactant_density = _density(deck, "DEN3")
    oil_density = read_density(deck, "DEN2")
    alcohols = [number for number in (ALCOHOL_1, ALCOHOL_2) if slug.alcohols[number] or _is_described(deck, number)]
    partitioning = _partitioning(deck, alcohols)
    surfactant = _surfactant(deck, slug, surfactant_density)
    cosolvents = [_alcohol(deck, number, slug, partitioning) for number in alcohols]
    model = _model(deck, slug, temperatures)
    slopes = _salinity_slopes(deck, temperatures)
    with deck.blaming("EPSME"):
        formulation = Formulation(
            surfactants=[surfactant],
            cosolvents=cosolvents,
            oil=None if oil_density is None else Oil(name="the deck's oil", density_g_per_ml=oil_density),
            oil_fraction=_oil_fraction(deck),
            salinity_unit=MEQ_PER_ML.unit,
            critical_micelle_wt_pct=_wt_pct(deck["EPSME"], surfactant_density) or None,
            temperature_c=temperatures.reservoir,
            partitioning=partitioning,
            model=model,
            ift=read_tension(deck),
            viscosity=read_viscosity(deck),
            effective_salinity=slopes,
        )
    exchange = _exchange(deck, formulation, slug)
    if slug.anions is not None:
        with deck.blaming(layout.SLUG[0]):
            deck.notices += check_salinity(slug.anions, MEQ_PER_ML, "salinity")
    with deck.blaming("CSEL7" if "CSEL7" in deck else "EPSME"):
        deck.notices += check_formulation(formulation)
    return UtchemDeck(
        formulation=formulation,
        salinity=slug.anions,
        exchange=exchange,
        unused=deck.unused(),
        warnings=distinct(deck.notices),
    )


def _text(content: bytes) -> str:
    try:
        return decode(content).text
    except InvalidInput:
        # A comment may hold anything, even a NUL. A file that is no text at all then has no records.
        return decode(content.replace(b"\x00", b" "), "latin-1").text


def _wt_pct(volume_fraction: float, density: float) -> float:
    return as_typed(100.0 * volume_fraction * density, digits=12)


def _density(deck: Deck, name: str) -> float:
    if (density := read_density(deck, name)) is not None:
        return density
    message = f"There is no {name}, so a typical {TYPICAL_DENSITIES[name]:g} g/mL turns its volumes into wt%."
    deck.warn("typical_value", message)
    return TYPICAL_DENSITIES[name]


def _oil_fraction(deck: Deck) -> float:
    if (stated := deck.stated_above(layout.SLUG[0], "oil_fraction")) is not None:
        return stated
    deck.warn("typical_value", "A deck has no one ratio of oil to brine, so oil_fraction is 0.5.")
    return 0.5


def _surfactant(deck: Deck, slug: Slug, density: float) -> Surfactant:
    # EQW matters only to the exchange, and decks without one hold 0 or 1.
    weight = deck["EQW"] if deck.peek("BETA6") and deck.peek("EQW") > 1.0 else None
    with deck.blaming("EQW" if weight else layout.SLUG[0]):
        return Surfactant(
            name="surfactant",
            wt_pct=_wt_pct(slug.surfactant, density),
            density_g_per_ml=density,
            molar_mass_g_per_mol=weight,
        )


def _is_described(deck: Deck, number: int) -> bool:
    """An alcohol that is not injected is still listed, at 0 wt%, so that its slopes are not lost."""
    names = [f"HBNS{number}{k}" for k in range(3)] + [f"BETA{number}"]
    names += [f"AKM{number}"] if deck.peek("IALC") else [f"OPSK{number}O", f"OPSK{number}S"]
    return any(map(deck.peek, names))


def _is_read(deck: Deck, name: str) -> bool:
    """Only a deck of solubilization ratios may lack the records that go with binodal heights."""
    return name in deck or not deck.peek("IFGHBN")


def _partitioning(deck: Deck, alcohols: list[int]) -> PartitioningName:
    if not (alcohols and _is_read(deck, "IALC")):
        return "fixed"
    if deck.flag("IALC"):
        return "prouvost"
    coefficients = [deck[name] for name in layout.PARTITIONING[1:]]
    return "fixed" if any(coefficients) else "all_at_interface"


def _alcohol(deck: Deck, number: int, slug: Slug, partitioning: PartitioningName) -> Cosolvent:
    density = _density(deck, f"DEN{number}")
    with deck.blaming(layout.SLUG[0]):
        alcohol = Cosolvent(
            name=f"alcohol {number - ALCOHOL_1 + 1}",
            wt_pct=_wt_pct(slug.alcohols[number], density),
            density_g_per_ml=density,
        )
    if not deck.peek("IFGHBN"):
        slopes = [deck[f"HBNS{number}{k}"] for k in range(3)]
        alcohol = _with(deck, f"HBNS{number}0", alcohol, binodal_height_slopes=slopes if any(slopes) else None)
    if _is_read(deck, "BETA6"):
        alcohol = _with(deck, "BETA6", alcohol, salinity_slope=deck[f"BETA{number}"])
    if partitioning == "fixed" and _is_read(deck, "IALC"):
        return _with(deck, "IALC", alcohol, k_oil=deck[f"OPSK{number}O"], k_surfactant=deck[f"OPSK{number}S"])
    if partitioning == "prouvost":
        return alcohol.model_copy(update={"prouvost": _prouvost(deck, number)})
    return alcohol


def _prouvost(deck: Deck, number: int) -> ProuvostConstants:
    if deck.peek(f"AKWS{number}"):
        message = f"k_water is AKWC{number} alone. UTCHEM's guide does not say how AKWS{number} enters it."
        deck.warn("partition_differs", message)
    with deck.blaming(f"AKWC{number}"):
        return ProuvostConstants(
            k_water=deck[f"AKWC{number}"],
            k_interface=deck[f"AKM{number}"],
            self_association=deck[f"AK{number}"],
            volume_ratio=deck[f"PT{number}"],
        )


def _with(deck: Deck, blamed: str, part: Part, **changes: object) -> Part:
    """Values come from several lines, so they are added and checked one line at a time."""
    with deck.blaming(blamed):
        return part.model_validate(part.model_dump() | changes)


def _model(deck: Deck, slug: Slug, temperatures: Temperatures) -> HandModel:
    model = _with(
        deck, "C2PLC", HandModel(type="hand"), left_plait_point=deck["C2PLC"], right_plait_point=deck["C2PRC"]
    )
    if deck.get("IHAND"):
        deck.warn("model_differs", "IHAND asks for a modified Hand's rule, which Winsor lacks. It uses the plain one.")
    if deck.flag("IFGHBN"):
        message = (
            "IFGHBN = 1 gives solubilization ratios, in records whose meaning Winsor could not confirm. Add the "
            "model's three salinities and binodal_heights, or fit them to a scan. "
            "Equal ratios σ give a height of 1 / (1 + 2σ)."
        )
        deck.warn("incomplete_model", message)
        return model
    lower, upper = _of_both_alcohols(deck, slug, ["CSEL{}", "CSEU{}"])
    if not lower < upper:
        raise deck.error("CSEL7", f"CSEL must be below CSEU, but they are {lower:g} and {upper:g}.")
    middle = as_typed(0.5 * (lower + upper), digits=12)
    model = _with(deck, "CSEL7", model, lower_salinity=lower, optimum_salinity=middle, upper_salinity=upper)
    intercepts = _of_both_alcohols(deck, slug, ["HBNC{}0", "HBNC{}1", "HBNC{}2"])
    heights = [round(height + shift, 12) for height, shift in zip(intercepts, temperatures.height_shifts, strict=True)]
    model = _with(deck, "HBNC70", model, binodal_heights=heights)
    with deck.blaming("C2PLC"):
        build_hand(model)
    return model


def _of_both_alcohols(deck: Deck, slug: Slug, patterns: list[str]) -> list[float]:
    """The deck has limits and heights for each alcohol, and Winsor one set. The slug's volumes weight the two."""
    first_names, second_names = ([pattern.format(number) for pattern in patterns] for number in (ALCOHOL_1, ALCOHOL_2))
    first = [deck[name] for name in first_names]
    given = [deck.peek(name) for name in second_names]
    if given != first and not (slug.alcohols[ALCOHOL_2] and any(given)):
        return first
    # Only now do the second alcohol's count as used.
    second = [deck[name] for name in second_names]
    if second == first:
        return first
    share = slug.alcohols[ALCOHOL_2] / sum(slug.alcohols.values())
    message = (
        f"{' '.join(first_names)} differ from {' '.join(second_names)}. They are mixed as the slug's alcohols are, "
        f"{share:.0%} of the second, and do not follow another mixture."
    )
    deck.warn("alcohols_merged", message)
    return [one + share * (other - one) for one, other in zip(first, second, strict=True)]


def _salinity_slopes(deck: Deck, temperatures: Temperatures) -> EffectiveSalinitySlopes | None:
    calcium_slope = deck["BETA6"] if _is_read(deck, "BETA6") else 0.0
    slopes = _with(deck, "BETA6", EffectiveSalinitySlopes(), calcium_slope=calcium_slope)
    if temperatures.salinity_slope:
        per_k, reference = temperatures.salinity_slope, temperatures.reference
        return _with(deck, "CSET", slopes, temperature_slope_per_k=per_k, reference_temperature_c=reference)
    return slopes if calcium_slope else None


def _exchange(deck: Deck, formulation: Formulation, slug: Slug) -> CationExchange | None:
    if not deck.peek("BETA6"):
        return None
    if not (deck.peek("XKS") and formulation.surfactants[0].molar_mass_g_per_mol):
        if slug.calcium:
            deck.warn("not_read", "Not read: the slug's calcium. BETA6 acts only with the deck's XKS and EQW.")
        return None
    with deck.optional("the slug's calcium"), deck.blaming("QV"):
        exchange = CationExchange(
            micelle_constant_ml_per_meq=deck["XKS"],
            clay_constant_ml_per_meq=deck["XKC"] if deck["QV"] else None,
            clay_capacity_meq_per_ml=deck["QV"],
        )
        rock = Hardness(exchange.constants(has_surfactant=True, has_clay=deck["QV"] > 0.0), clay=deck["QV"])
        try:
            calcium = total_calcium(build_recipe(formulation), slug.anions or 0.0, slug.calcium, rock)
        except ImpossibleCell as error:
            raise deck.error(layout.SLUG[0], error.reason) from None
        return CationExchange.model_validate(exchange.model_dump() | {"calcium_meq_per_ml": calcium})
    return None
