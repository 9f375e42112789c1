"""A brine as a lab reports it."""

from typing import Annotated, TypeAlias

from models.brine.ions import Equivalents, equivalents
from service.schema import Notice, Schema, between

MgPerL: TypeAlias = Annotated[float, between(0, 400_000)]

# Labs accept an analysis that balances to within this.
BALANCE_TOLERANCE = 0.05


class IonAnalysis(Schema):
    """Its salinity is that of NaCl with as many equivalents of anion. All divalent cations count as calcium."""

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

    def read(self, notices: list[Notice]) -> Equivalents:
        ions = equivalents({name.removesuffix("_mg_per_l"): amount for name, amount in self})
        if abs(ions.imbalance) > BALANCE_TOLERANCE:
            message = (
                f"The charges do not balance: {1000 * ions.cations:.4g} meq/L of cations against "
                f"{1000 * ions.anions:.4g} of anions. The anions set the salinity."
            )
            notices.append(Notice(code="charge_imbalance", message=message))
        return ions
