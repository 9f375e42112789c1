"""What a lab weighs, and what it holds. A composition is the mass fractions of dry salts and active matter."""

import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

from models.brine.lab_salts import SALTS, saturation, solution_density
from service.errors import InvalidInput
from service.formulations.schema import Formulation
from service.microemulsion.rack.schemas import Ingredient, LabIngredient, RackRequest
from service.store.documents import name_key

# A salt is keyed by its formula, and a chemical by its place in the formulation, so no name can mean both.
Substance: TypeAlias = str | int
Composition: TypeAlias = dict[Substance, float]

_FORMULAS = {text.casefold().replace(" ", ""): key for key, salt in SALTS.items() for text in (key, salt.name)}
_FORMULAS |= {"sodaash": "Na2CO3", "causticsoda": "NaOH", "sodiumsulphate": "Na2SO4"}


class Bottle(NamedTuple):
    """`purity` is the share of what is weighed that counts. The rest is taken to be water."""

    label: str
    purity: float


class Shelf:
    def __init__(self, sent: Formulation, completed: Formulation, request: RackRequest) -> None:
        """Completion turns every dose into active matter, so only `sent` tells how a chemical is supplied."""
        self._places = {name_key(each.name): k for of in (completed, sent) for k, each in enumerate(of.chemicals)}
        self._densities = [each.density_g_per_ml or 1.0 for each in completed.chemicals]
        self.bottles: dict[Substance, Bottle] = {}
        for formula, salt in SALTS.items():
            waters = salt.waters if request.hydrates else 0
            self.bottles[formula] = Bottle(
                f"{formula}·{waters}H2O" if waters else formula, salt.share_of_hydrate(waters)
            )
        for k, each in enumerate(sent.chemicals):
            self.bottles[k] = Bottle(each.name, (each.active_pct or 100.0) / 100.0)
        for name, active_pct in (request.active_pct or {}).items():
            if (place := self._places.get(name_key(name))) is None:
                raise InvalidInput(f"The formulation has no {name!r}.", "active_pct", name)
            self.bottles[place] = self.bottles[place]._replace(purity=active_pct / 100.0)

    def weighed(self, composition: Composition) -> float:
        """The mass of all that is weighed out, per mass of the solution."""
        return sum(share / self.bottles[substance].purity for substance, share in composition.items())

    def ingredients(self, composition: Composition) -> list[Ingredient]:
        return [
            _ingredient(substance, self.bottles[substance], 100.0 * share / self.bottles[substance].purity)
            for substance, share in composition.items()
        ]

    def read(self, sent: LabIngredient, field: str) -> tuple[Substance, float, Ingredient]:
        """The substance, its mass fraction in the stock, and the ingredient as the reply gives it."""
        substance: Substance
        if (place := self._places.get(name_key(sent.name))) is not None:
            substance = place
            purity = self.bottles[place].purity
        else:
            substance, purity = salt_named(sent.name, field, "neither a chemical of the formulation nor a salt")
        purity = purity if sent.active_pct is None else sent.active_pct / 100.0
        return substance, purity * sent.wt_pct / 100.0, _ingredient(substance, Bottle(sent.name, purity), sent.wt_pct)

    def density(self, composition: Composition) -> float:
        """The volumes of the brine and of each chemical add."""
        chemicals = {k: share for k, share in composition.items() if isinstance(k, int)}
        brine = max(1.0 - sum(chemicals.values()), 1e-12)
        of_brine = solution_density({formula: share / brine for formula, share in salts_in(composition).items()})
        return 1.0 / (brine / of_brine + sum(share / self._densities[k] for k, share in chemicals.items()))


def salt_named(name: str, field: str, otherwise: str = "not a salt") -> tuple[str, float]:
    """Its formula, and the share of it that is not water of crystallisation."""
    plain = "".join(unicodedata.normalize("NFKC", name).casefold().split())
    hydrate = re.fullmatch(r"(.+)[·•⋅.*x](\d{0,2})h2o", plain)
    if (formula := _FORMULAS.get(hydrate[1] if hydrate else plain)) is None:
        raise InvalidInput(f"{name!r} is {otherwise} that Winsor knows: {', '.join(SALTS)}.", field, name)
    return formula, SALTS[formula].share_of_hydrate(int(hydrate[2] or 1) if hydrate else 0)


def salts_in(composition: Mapping[Substance, float]) -> dict[str, float]:
    return {formula: share for formula, share in composition.items() if isinstance(formula, str)}


def saturation_of(composition: Composition) -> float:
    return saturation(salts_in(composition), 1.0 - sum(composition.values()))


def scaled(composition: Composition, factor: float) -> Composition:
    return {substance: factor * share for substance, share in composition.items()}


def _ingredient(substance: Substance, bottle: Bottle, wt_pct: float) -> Ingredient:
    is_diluted = isinstance(substance, int) and bottle.purity < 1.0
    return Ingredient(name=bottle.label, wt_pct=wt_pct, active_pct=100.0 * bottle.purity if is_diluted else None)
