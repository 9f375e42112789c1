"""A brine as a lab reports it."""

from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import Field, field_validator, model_validator

from models.brine.density import brine_density
from models.brine.ions import IONS, MG_OF_CACO3_PER_MEQ, Brine
from models.brine.salinity import SalinityScale
from service.brine.symbols import SODIUM_AND_POTASSIUM, ion_named
from service.errors import InvalidInput
from service.schema import BrineDensity, Name, Schema, between
from service.wording.notices import Notice

MgPerL: TypeAlias = Annotated[float, between(0, 400_000)]
IonAmounts: TypeAlias = Annotated[dict[Name, MgPerL], Field(max_length=40)]
IonUnit: TypeAlias = Literal["mg_per_l", "mg_per_kg", "meq_per_l"]
AlkalinityBasis: TypeAlias = Literal["caco3", "hco3"]

# Labs accept an analysis that balances to within this.
BALANCE_TOLERANCE = 0.05
GRAVITY_TOLERANCE = 0.03
# A detection limit matters once it could hide this share of the anions, or of the hardness.
NOTABLE_SHARE = 0.01
MOST_SOLIDS_MG_PER_L = 900_000
ALKALINE_IONS = ("bicarbonate", "carbonate", "hydroxide")


class IonAnalysis(Schema):
    """Its salinity is that of NaCl with as many equivalents of anion. All divalent cations count as calcium."""

    ions: IonAmounts | None = None
    """By symbol or name, such as `Na`, `Ca2+`, `SO4` or `Na+K`, in `unit`."""
    below_detection: IonAmounts | None = None
    """Ions reported as "<0.5", with that limit, or 0 if none is stated. They count as absent."""
    alkalinity: MgPerL | None = None
    """In `unit`. It counts as bicarbonate."""
    alkalinity_as: AlkalinityBasis | None = None
    unit: IonUnit | None = None
    """Of `ions`, `below_detection` and `alkalinity`."""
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
            raise ValueError("Give unit: mg_per_l, mg_per_kg or meq_per_l.")
        if self.unit not in (None, "mg_per_l") and self._named_ions():
            raise ValueError(f"Fields such as chloride_mg_per_l do not mix with {self.unit}. Put every ion in ions.")
        if self.alkalinity is not None and self.alkalinity_as is None and self.unit != "meq_per_l":
            raise ValueError("Give alkalinity_as: caco3 or hco3.")
        names = [*map(ion_named, [*(self.ions or {}), *(self.below_detection or {})]), *self._named_ions()]
        if self.unit == "meq_per_l" and any(name in IONS and not IONS[name].charge for name in names):
            raise ValueError("Boron and silica have no charge, and so no equivalents. Leave them out.")
        if SODIUM_AND_POTASSIUM in names:
            names += ["sodium", "potassium"]
        if twice := [name for name in names if names.count(name) > 1]:
            raise ValueError(f"The analysis gives {twice[0]} twice.")
        return self

    def read(self, notices: list[Notice], density: float | None = None) -> Brine:
        """`density` stands in where the analysis has no specific gravity."""
        mg = self._named_ions() | self._in_milligrams(self.ions)
        mg |= self._alkalinity(mg, notices)
        if sum(mg.values()) > MOST_SOLIDS_MG_PER_L:
            raise InvalidInput(f"No brine holds {sum(mg.values()):g} mg of salt. Check the unit.", "brine")
        # Per 100 g of brine if the unit is by mass, and otherwise per 100 mL.
        percent = Brine(mg, 1.0).grams_per_100ml
        wt_pct = percent if self.unit == "mg_per_kg" else SalinityScale("wt_pct").from_grams(percent)
        of_sodium_chloride = brine_density(wt_pct / 100.0)
        density = self.specific_gravity or density or of_sodium_chloride
        per_litre = density if self.unit == "mg_per_kg" else 1.0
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
        hidden = Brine(self._in_milligrams(self.below_detection), brine.density)
        if hidden.anions > NOTABLE_SHARE * brine.anions or hidden.divalent > NOTABLE_SHARE * brine.divalent:
            message = (
                "Ions below detection count as absent, and their limits could hide over 1 % of the salt or hardness."
            )
            notices.append(Notice(code="below_detection", message=message))
        return notices

    def _named_ions(self) -> dict[str, float]:
        return {name.removesuffix("_mg_per_l"): mg for name, mg in self if name.endswith("_mg_per_l") and mg}

    def _in_milligrams(self, amounts: dict[str, float] | None) -> dict[str, float]:
        """Na + K is reported as sodium."""
        mg = {}
        for symbol, amount in (amounts or {}).items():
            name = "sodium" if ion_named(symbol) == SODIUM_AND_POTASSIUM else ion_named(symbol)
            mg[name] = amount / IONS[name].meq_per_mg if self.unit == "meq_per_l" else amount
        return mg

    def _alkalinity(self, mg: dict[str, float], notices: list[Notice]) -> dict[str, float]:
        """Alkalinity is the alkaline ions' sum, so only what they leave of it is added."""
        if self.alkalinity is None:
            if self.alkalinity_as:
                notices.append(
                    Notice(code="no_effect", message="brine.alkalinity_as has no effect without alkalinity.")
                )
            return {}
        per_mg = 1.0 / MG_OF_CACO3_PER_MEQ if self.alkalinity_as == "caco3" else IONS["bicarbonate"].meq_per_mg
        total = self.alkalinity if self.unit == "meq_per_l" else self.alkalinity * per_mg
        listed = sum(mg.get(name, 0.0) * IONS[name].meq_per_mg for name in ALKALINE_IONS)
        if "bicarbonate" in mg or listed > total:
            message = (
                f"brine.alkalinity has no effect: its ions are listed too, and give {listed:.4g} meq "
                f"against its {total:.4g}."
            )
            notices.append(Notice(code="no_effect", message=message))
            return {}
        return {"bicarbonate": (total - listed) / IONS["bicarbonate"].meq_per_mg}
