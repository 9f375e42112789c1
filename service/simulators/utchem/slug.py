"""The surfactant slug that a deck injects."""

from typing import NamedTuple

from service.simulators.fortran import read_record
from service.simulators.utchem.deck import Deck
from service.simulators.utchem.injections import component_count, find_injections
from service.simulators.utchem.layout import ALCOHOL_1, ALCOHOL_2, ANIONS, CALCIUM, OIL, SURFACTANT, WATER, amount_of
from service.simulators.utchem.records import NamedRecord

TYPICAL_SURFACTANT = 0.01
VOLUME_TOLERANCE = 0.005


class Slug(NamedTuple):
    """Volume fractions of the aqueous solution, and ions in meq/mL. `alcohols` is keyed by component."""

    surfactant: float
    alcohols: dict[int, float]
    anions: float | None = None
    calcium: float = 0.0


def read_slug(deck: Deck) -> Slug:
    if not _add_first_slug(deck):
        message = f"No injection of surfactant was found, so the dose is a typical {TYPICAL_SURFACTANT:.0%} by volume."
        deck.warn("typical_value", message)
        return Slug(TYPICAL_SURFACTANT, {ALCOHOL_1: 0.0, ALCOHOL_2: 0.0})
    included = _included_components(deck)
    if deck.get("IGAS"):
        # The gas takes the place of the second alcohol.
        included.discard(ALCOHOL_2)
    amounts = {
        component: deck.get(amount_of(component)) if component in included else 0.0
        for component in (OIL, ANIONS, CALCIUM, ALCOHOL_1, ALCOHOL_2)
    }
    surfactant = deck[amount_of(SURFACTANT)]
    aqueous = 1.0 - amounts[OIL]
    if min(amounts.values()) < 0.0 or not surfactant + amounts[ALCOHOL_1] + amounts[ALCOHOL_2] < aqueous:
        raise deck.error(
            amount_of(SURFACTANT), "the slug's amounts must not be negative, and must leave room for water."
        )
    _warn_of_inconsistencies(deck, included)
    alcohols = {component: amounts[component] / aqueous for component in (ALCOHOL_1, ALCOHOL_2)}
    return Slug(surfactant / aqueous, alcohols, amounts[ANIONS], amounts[CALCIUM])


def _add_first_slug(deck: Deck) -> bool:
    """Return whether there is one."""
    slugs = [injection for injection in find_injections(deck) if injection.amount(SURFACTANT) > 0.0]
    if not slugs:
        return False
    first, *others = (slug.stream.record for slug in slugs)
    deck.add(slugs[0].stream)
    if slugs[0].phases > 1:
        deck.warn("phases_merged", f"The well of line {first.line} injects several phases, which are mixed by rate.")
    if different := [record.line for record in others if record.values != first.values]:
        message = f"The slug is the first one, of line {first.line}. Line {different[0]} injects another."
        deck.warn("several_slugs", message)
    return True


def _included_components(deck: Deck) -> set[int]:
    """ICF has a flag for each component. Without it, all are in."""
    components = set(range(WATER, ALCOHOL_2 + 1))
    count = component_count(deck)
    stanzas = deck.stanzas_naming("ICF")
    if count and stanzas:
        with deck.optional("ICF"):
            names = tuple(f"ICF({k})" for k in range(1, count + 1))
            deck.add(NamedRecord(names, read_record(deck.lines, stanzas[0].line, names)))
            return {component for component in components if deck.get(f"ICF({component})")}
    return components


def _warn_of_inconsistencies(deck: Deck, included: set[int]) -> None:
    volume = sum(deck.peek(amount_of(component)) for component in (WATER, OIL, SURFACTANT, ALCOHOL_1, ALCOHOL_2))
    if abs(volume - 1.0) > VOLUME_TOLERANCE:
        deck.warn("inconsistent_deck", f"The slug's volumes sum to {volume:.4g}. Water is taken to make them up to 1.")
    if deck.peek(amount_of(CALCIUM)) > deck.peek(amount_of(ANIONS)):
        deck.warn("inconsistent_deck", "The slug has more calcium than anions. Are components 5 and 6 swapped?")
    if SURFACTANT not in included:
        deck.warn("inconsistent_deck", "ICF(3) is 0, so UTCHEM would ignore the surfactant. Its dose is read anyway.")
