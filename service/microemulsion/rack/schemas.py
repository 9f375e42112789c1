"""A rack's request and reply."""

from typing import Annotated, TypeAlias

from pydantic import Field

from models.brine.salinity import SalinityUnit
from service.brine.analysis import IonAnalysis
from service.brine.exchange import WithExchangeConstants
from service.brine.salts import Alkali
from service.formulations.prepared import FormulationRequest
from service.formulations.schema import MAX_CHEMICALS
from service.schema import Amount, Name, Percent, Positive, Result, Schema, Switch, between
from service.wording.notices import Notice

MAX_TUBES, MAX_STOCKS = 200, 40
ActivePercent: TypeAlias = Annotated[float, between(0.1, 100)]


class LabIngredient(Schema):
    name: Name
    """One of the formulation's chemicals, or a salt such as `NaCl` or `CaCl2·2H2O`."""
    wt_pct: Percent
    """Grams of it, as supplied, in 100 g of the stock. The rest is water."""
    active_pct: ActivePercent | None = None
    """Of the chemical that went into this stock, if that is not what the rest of the request says."""


class LabStock(Schema):
    name: Name
    ingredients: Annotated[list[LabIngredient], Field(max_length=3 * MAX_CHEMICALS)] = []


class RackRequest(FormulationRequest):
    salinities: Annotated[list[Amount], Field(min_length=1, max_length=MAX_TUBES)]
    """One for each tube, in the formulation's unit. Each is of the whole aqueous solution, chemicals included."""
    aqueous_volume_ml: Annotated[float, between(0.01, 100_000)] = 2.0
    """In each tube, before the oil."""
    brine: IonAnalysis | None = None
    """This and the next are in place of the formulation's. Only the brine's proportions count."""
    exchange: WithExchangeConstants | None = None
    stocks: Annotated[list[LabStock], Field(max_length=MAX_STOCKS)] = []
    """The lab's own. Winsor adds stocks for whatever none of them holds."""
    stock_strength: Annotated[float, between(1.01, 1000)] | None = None
    """How many times stronger the chemical stock is than a tube. The default is 4, or what the rack allows."""
    stock_salinity: Positive | None = None
    """Of the stock of the salt that varies. The default is weak enough to pipette well."""
    active_pct: Annotated[dict[Name, ActivePercent], Field(max_length=2 * MAX_CHEMICALS)] | None = None
    """The active matter in the lab's bottles, by chemical. It changes what is weighed, and not the active dose."""
    hydrates: Switch = False
    """Weigh CaCl2·2H2O and MgCl2·6H2O, and not the dry salts."""
    least_addition_ml: Annotated[float, between(0, 1000)] = 0.01
    """The least that the lab can pipette well."""


class Ingredient(Result):
    name: str
    wt_pct: float
    """Grams to weigh, as supplied, for 100 g of the stock. The rest is water."""
    active_pct: float | None = None
    """Of a chemical that is not supplied neat."""


class Stock(Result):
    name: str
    ingredients: list[Ingredient]
    """Water has none."""
    density_g_per_ml: float
    """An estimate, at 25 °C, which turns grams into mL."""
    total_grams: float
    """What the whole rack takes, with nothing to spare."""


class Addition(Result):
    stock: str
    grams: float
    ml: float


class RackTube(Result):
    salinity: float
    oil_ml: float
    additions: list[Addition]
    """One for each stock, in the order of `stocks`, which is the order in which to add them."""


class RackResult(Result):
    salinity_unit: SalinityUnit
    salinity_of: str
    """What the salinities are salinities of, in words."""
    brine: IonAnalysis | None
    """This and the next say the same for a program. With neither, the salt is NaCl."""
    alkali: Alkali | None
    optimum_salinity: float | None
    """The S* to expect, as a flash of the formulation in this brine gives it. Null if the formulation cannot tell."""
    dead_oil_optimum_salinity: float | None
    """The S* in pipettes, with dead oil at one atmosphere. Null unless the formulation has gas or pressure."""
    oil: str | None
    oil_fraction: float
    temperature_c: float | None
    aqueous_volume_ml: float
    stock_strength: float | None
    """Of the chemical stock. It is null if the lab's own stocks hold every chemical."""
    stocks: list[Stock]
    tubes: list[RackTube]
    warnings: list[Notice]

    def rows(self) -> list[dict[str, object]]:
        """A row for each addition, with its stock's recipe, so that the table is enough to work from."""
        recipes = {
            stock.name: " + ".join(f"{each.wt_pct:.5g} wt% {each.name}" for each in stock.ingredients)
            for stock in self.stocks
        }
        rows: list[dict[str, object]] = []
        for number, tube in enumerate(self.tubes, start=1):
            which = {"tube": number, f"salinity_{self.salinity_unit}": tube.salinity}
            rows += [which | dict(each) | {"ingredients": recipes[each.stock]} for each in tube.additions]
            rows.append(which | {"stock": self.oil or "Oil", "ml": tube.oil_ml})
        return rows
