"""What each tube's aqueous solution must hold."""

from dataclasses import dataclass

from models.brine.ions import Brine
from models.brine.lab_salts import salts_of
from models.brine.salinity import PERCENT, SalinityScale
from service.errors import InvalidInput
from service.formulations.schema import Formulation
from service.microemulsion.rack.shelf import Composition, Shelf, Substance, salt_named, saturation_of, scaled
from service.wording.terms import with_unit

# A density hardly depends on itself: each pass gains a digit or so.
DENSITY_PASSES = 20
# A dose or a salinity below this, in its own unit, is none.
NEGLIGIBLE = 1e-9


@dataclass(frozen=True)
class Contents:
    """`varied` and `fixed` are grams of each salt per gram of salinity. `background` is the fixed brine's salinity."""

    shelf: Shelf
    scale: SalinityScale
    chemicals: Composition
    varied: Composition
    fixed: Composition
    background: float
    is_alkali_scan: bool = False

    def of_tube(self, salinity: float, field: str) -> Composition:
        if salinity < self.background:
            message = (
                f"{self.in_words(salinity)} is below the background brine's {self.in_words(self.background)}. "
                "Each salinity is the total of that brine and the alkali."
            )
            raise InvalidInput(message, field, salinity)
        salts = scaled(self.varied, salinity - self.background if salinity - self.background > NEGLIGIBLE else 0.0)
        for formula, amount in scaled(self.fixed, self.background).items():
            salts[formula] = salts.get(formula, 0.0) + amount
        tube = self._solution(salts, self.chemicals)
        if saturation_of(tube) > 1.0:
            raise InvalidInput(f"A tube at {self.in_words(salinity)} would be past saturation.", field, salinity)
        return tube

    def of_stock(self, salinity: float) -> Composition:
        return self._solution(scaled(self.varied, salinity), {})

    def in_words(self, salinity: float) -> str:
        return with_unit("salinity", salinity, salinity_unit=self.scale.unit)

    def _solution(self, salts: Composition, chemicals: Composition) -> Composition:
        """`salts` are in the salinity's unit."""
        per_gram_or_ml = scaled(salts, PERCENT[self.scale.unit] / 100.0)
        solution = per_gram_or_ml | chemicals
        for _ in range(0 if self.scale.is_by_mass else DENSITY_PASSES):
            solution = scaled(per_gram_or_ml, 1.0 / self.shelf.density(solution)) | chemicals
        return solution


def contents_of(formulation: Formulation, brine: Brine | None, shelf: Shelf) -> Contents:
    """A dose of the total mixture all goes in with the aqueous solution, which is that much stronger."""
    if formulation.oil_fraction >= 1.0:
        raise InvalidInput("A tube of oil alone has no aqueous solution.", "formulation.oil_fraction", 1.0)
    if brine is not None and not brine.anions:
        raise InvalidInput("The ion analysis has no anions, and so no proportions. Add its chloride.", "brine")
    basis = 1.0 / (1.0 - formulation.oil_fraction) if formulation.concentration_basis == "total" else 1.0
    doses = enumerate(each.active_wt_pct for each in formulation.chemicals)
    chemicals: Composition = {k: basis * wt_pct / 100.0 for k, wt_pct in doses if wt_pct > NEGLIGIBLE}
    if shelf.weighed(chemicals) >= 1.0:
        message = f"As supplied, the chemicals alone are {shelf.weighed(chemicals):.0%} of the aqueous solution."
        raise InvalidInput(message, "formulation.surfactants")
    salts = dict[Substance, float]({"NaCl": 1.0}.items() if brine is None else salts_of(brine).items())
    scale, alkali = formulation.salinity_scale, formulation.alkali
    if alkali is None:
        return Contents(shelf, scale, chemicals, varied=salts, fixed={}, background=0.0)
    formula, _ = salt_named(alkali.salt, "formulation.alkali.salt")
    background = alkali.background_salinity if alkali.background_salinity > NEGLIGIBLE else 0.0
    return Contents(
        shelf, scale, chemicals, {formula: 1.0}, salts if background else {}, background, is_alkali_scan=True
    )
