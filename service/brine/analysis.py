"""A brine as a lab reports it."""

from typing import Annotated, Any, Literal, Self, TypeAlias, get_args

from pydantic import Field, field_validator, model_validator

from models.brine.density import brine_density
from models.brine.ions import IONS, Brine
from models.brine.salinity import SalinityScale
from service.brine.amounts import MILLIMOLES, PER_KG_OF_WATER, IonUnit, left_out, milligrams, with_totals_shared_out
from service.brine.symbols import CACO3, Constituent, constituent_named
from service.errors import InvalidInput
from service.schema import BrineDensity, Name, Schema, between
from service.wording.notices import Notice

MgPerL: TypeAlias = Annotated[float, between(0, 400_000)]
IonAmounts: TypeAlias = Annotated[dict[Name, MgPerL], Field(max_length=120)]
AlkalinityBasis: TypeAlias = Literal["caco3", "hco3"]

# Labs accept an analysis that balances to within this.
BALANCE_TOLERANCE = 0.05
GRAVITY_TOLERANCE = 0.03
# A detection limit matters once it could hide this share of the anions, or of the hardness.
NOTABLE_SHARE = 0.01
MOST_SOLIDS_MG_PER_L = 900_000


class IonAnalysis(Schema):
    """Its salinity is that of NaCl with as many equivalents of anion. All divalent cations count as calcium.

    A total, such as `Na+K`, `FeTot`, `Hardness` or `Alkalinity`, adds only what the listed ions leave of it. `Na+K`
    is weighed as sodium, and the last two as CaCO3. PHREEQC's valence states are weighed as in phreeqc.dat, but
    `Si` is weighed as silicon: write `Si as SiO2` for PHREEQC's. `pH`, `TDS`, `H2S` and the like are passed over,
    with a note.
    """

    ions: IonAmounts | None = None
    """In `unit`, by symbol or name as the source has it: `Na`, `Ca2+`, `Na[+1]`, `KNa`, `FeTot`, `S(6)`, `NO3 as N`.

    Unknown names are left out with a warning while they are under 1 % of the ions together, and refused above that.
    """
    below_detection: IonAmounts | None = None
    """Ions reported as "<0.5", with that limit, or 0 if none is stated. They count as absent."""
    alkalinity: MgPerL | None = None
    """In `unit`. It counts as bicarbonate."""
    alkalinity_as: AlkalinityBasis | None = None
    unit: IonUnit | None = None
    """Of `ions`, `below_detection` and `alkalinity`. Milligrams are per kg of brine, but moles per kg of water."""
    specific_gravity: BrineDensity | None = None
    """Taken as the density in g/mL. The default is that of NaCl brine of this salinity at 25 °C."""
    sodium_mg_per_l: MgPerL = 0.0
    potassium_mg_per_l: MgPerL = 0.0
    lithium_mg_per_l: MgPerL = 0.0
    calcium_mg_per_l: MgPerL = 0.0
    magnesium_mg_per_l: MgPerL = 0.0
    strontium_mg_per_l: MgPerL = 0.0
    barium_mg_per_l: MgPerL = 0.0
    iron_mg_per_l: MgPerL = 0.0
    chloride_mg_per_l: MgPerL = 0.0
    bromide_mg_per_l: MgPerL = 0.0
    nitrate_mg_per_l: MgPerL = 0.0
    bicarbonate_mg_per_l: MgPerL = 0.0
    carbonate_mg_per_l: MgPerL = 0.0
    sulfate_mg_per_l: MgPerL = 0.0

    @field_validator("ions", mode="before")
    @classmethod
    def _no_limits_among_the_amounts(cls, ions: Any) -> Any:
        if not isinstance(ions, dict):
            return ions
        for symbol, amount in ions.items():
            if isinstance(amount, str) and amount.strip().casefold().startswith(("<", "nd", "n.d", "bdl")):
                raise ValueError(f"Put {symbol[:40]} in below_detection, with its limit as a number.")
        return ions

    @model_validator(mode="after")
    def _can_be_read(self) -> Self:
        if self.unit is None and (self.ions or self.below_detection or self.alkalinity is not None):
            raise ValueError(f"Give unit: {', '.join(get_args(IonUnit))}.")
        if self.unit not in (None, "mg_per_l") and self._named_ions():
            raise ValueError(f"Fields such as chloride_mg_per_l do not mix with {self.unit}. Put every ion in ions.")
        if self.alkalinity is not None and self.alkalinity_as is None and self._is_weighed():
            raise ValueError("Give alkalinity_as: caco3 or hco3.")
        self._left_out()
        listed = [found for found, _ in (*self._measured(), *self._known(self.below_detection))]
        if self.unit == "meq_per_l" and any(not IONS[found.ion].charge for found in listed):
            raise ValueError("Boron and silica have no charge, and so no equivalents. Leave them out.")
        # Reports often give silica both as Si and as SiO2, and it is no part of the salinity.
        names = [*(found.name for found in listed if found.name != "silica"), *self._named_ions()]
        if twice := [name for name in names if names.count(name) > 1]:
            raise ValueError(f"The analysis gives {twice[0]} twice.")
        return self

    def read(self, notices: list[Notice], density: float | None = None) -> Brine:
        """`density` stands in where the analysis has no specific gravity."""
        notices += self._left_out() + self._alkalinity_notices()
        mg = with_totals_shared_out(self._named_ions() | self._in_milligrams(self._measured()), notices)
        if sum(mg.values()) > MOST_SOLIDS_MG_PER_L:
            raise InvalidInput(f"No brine holds {sum(mg.values()):g} mg of salt. Check the unit.", "brine")
        if self.unit in PER_KG_OF_WATER:
            kg_of_brine = 1.0 + 1e-6 * sum(mg.values())
            mg = {name: amount / kg_of_brine for name, amount in mg.items()}
        is_per_kg = self.unit in ("mg_per_kg", *PER_KG_OF_WATER)
        # Per 100 g of brine if the unit is by mass, and otherwise per 100 mL.
        percent = Brine(mg, 1.0).grams_per_100ml
        wt_pct = percent if is_per_kg else SalinityScale("wt_pct").from_grams(percent)
        of_sodium_chloride = brine_density(wt_pct / 100.0)
        density = self.specific_gravity or density or of_sodium_chloride
        per_litre = density if is_per_kg else 1.0
        brine = Brine({name: amount * per_litre for name, amount in mg.items()}, density)
        notices += self._doubts(brine, of_sodium_chloride)
        return brine

    def _doubts(self, brine: Brine, of_sodium_chloride: float) -> list[Notice]:
        """`of_sodium_chloride` is the density of NaCl brine of this salinity."""
        notices = []
        if self.specific_gravity and abs(brine.density / of_sodium_chloride - 1.0) > GRAVITY_TOLERANCE:
            message = (
                f"specific_gravity is {brine.density:g}, but NaCl brine of this salinity has {of_sodium_chloride:.3f}. "
                "Check it, and the unit."
            )
            notices.append(Notice(code="unusual_density", message=message))
        if abs(brine.imbalance) > BALANCE_TOLERANCE:
            message = (
                f"The charges do not balance: {1000 * brine.cations:.4g} meq/L of cations against "
                f"{1000 * brine.anions:.4g} of anions. The anions set the salinity."
            )
            notices.append(Notice(code="charge_imbalance", message=message))
        limits = with_totals_shared_out(self._in_milligrams(self._known(self.below_detection)), [])
        hidden = Brine(limits, brine.density)
        if hidden.anions > NOTABLE_SHARE * brine.anions or hidden.divalent > NOTABLE_SHARE * brine.divalent:
            message = (
                "Ions below detection count as absent, and their limits could hide over 1 % of the salt or hardness."
            )
            notices.append(Notice(code="below_detection", message=message))
        return notices

    def _named_ions(self) -> dict[str, float]:
        return {name.removesuffix("_mg_per_l"): mg for name, mg in self if name.endswith("_mg_per_l") and mg}

    def _is_weighed(self) -> bool:
        return self.unit != "meq_per_l" and self.unit not in MILLIMOLES

    def _left_out(self) -> list[Notice]:
        """An unknown name below detection is absent anyway."""
        amounts = self._named_ions()
        for text, amount in (self.ions or {}).items():
            amounts[text] = amounts.get(text, 0.0) + amount
        return left_out(amounts)

    @staticmethod
    def _known(amounts: dict[str, float] | None) -> list[tuple[Constituent, float]]:
        return [(found, amount) for text, amount in (amounts or {}).items() if (found := constituent_named(text))]

    def _measured(self) -> list[tuple[Constituent, float]]:
        """Alkalinity by mass is as CaCO3 unless it is said not to be, as in PHREEQC and most reports."""
        measured = self._known(self.ions)
        if self.alkalinity is not None:
            measured.append((Constituent("alkalinity"), self.alkalinity))
        as_caco3 = self.alkalinity_as == "caco3" or (self.alkalinity_as is None and self._is_weighed())
        bare = Constituent("alkalinity")
        stated = Constituent("alkalinity", CACO3 if as_caco3 else "HCO3")
        return [(stated if found == bare else found, amount) for found, amount in measured]

    def _in_milligrams(self, amounts: list[tuple[Constituent, float]]) -> dict[str, float]:
        return {found.name: milligrams(found, amount, self.unit or "mg_per_l") for found, amount in amounts}

    def _alkalinity_notices(self) -> list[Notice]:
        is_among_ions = any(found == Constituent("alkalinity") for found, _ in self._known(self.ions))
        if is_among_ions and self.alkalinity_as is None and self._is_weighed():
            message = "The alkalinity is taken to be as CaCO3. If it is as HCO3, say so."
            return [Notice(code="alkalinity_assumed", message=message)]
        if self.alkalinity_as and self.alkalinity is None and not is_among_ions:
            return [Notice(code="no_effect", message="brine.alkalinity_as has no effect without alkalinity.")]
        return []
