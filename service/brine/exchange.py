"""Sodium-calcium exchange for one state, or for columns of them."""

from typing import Annotated, Self, TypeAlias

from pydantic import ValidationInfo, field_validator, model_validator

from models.brine.exchange import ExchangeConstants
from service.brine.analysis import IonAnalysis
from service.columns import Columns
from service.errors import InvalidInput
from service.schema import Result, Schema, between, exactly_one
from service.settings import Settings
from service.wording.notices import Notice
from solvers.brine.exchange import solve_exchange

MeqPerMl: TypeAlias = Annotated[float, between(0, 20)]
Anions: TypeAlias = Annotated[float, between(1e-12, 20)]
WaterFraction: TypeAlias = Annotated[float, between(1e-12, 1)]
Values: TypeAlias = float | list[float]


class WithExchangeConstants(Schema):
    micelle_constant_ml_per_meq: Annotated[float, between(1e-6, 1e6)] | None = None
    """β of micelles and adsorbed surfactant. A smaller one binds more calcium."""
    clay_constant_ml_per_meq: Annotated[float, between(1e-6, 1e6)] | None = None

    def constants(self, has_surfactant: bool, has_clay: bool, prefix: str = "") -> ExchangeConstants:
        """A constant is needed only where its exchanger is present."""
        for name, needed in (
            ("micelle_constant_ml_per_meq", has_surfactant),
            ("clay_constant_ml_per_meq", has_clay),
        ):
            if needed and getattr(self, name) is None:
                raise InvalidInput(f"Cation exchange needs {name}.", prefix + name)
        return ExchangeConstants(self.clay_constant_ml_per_meq or 1.0, self.micelle_constant_ml_per_meq or 1.0)


class ExchangeRequest(WithExchangeConstants):
    """Free ions are per mL of water; every other amount is per mL of pore volume.

    Calcium's share f of an exchanger follows (1 - f)²/f = β (a - c)²/c, with a the anions and c the free calcium
    (Hirasaki 1982). More calcium than the anions and the exchangers can balance is refused. The CHEM2D report
    counts free ions per volume of microemulsion, which makes them depend on the phases. To imitate it, multiply
    both constants by the microemulsion's water fraction.

    PHREEQC's K, for Ca²⁺ + 2 NaX = CaX₂ + 2 Na⁺, gives β, and UTCHEM's XKC or XKS, as 2 / K in mL/meq, since it counts
    moles and not equivalents. The two agreed to 4e-7, from 0.01 to 3.5 eq/L. Winsor has no activity coefficients, so K
    must hold for the brine's concentrations.
    """

    water_fraction: WaterFraction | list[WaterFraction] = 1.0
    anions_meq_per_ml: Anions | list[Anions] | None = None
    calcium_meq_per_ml: MeqPerMl | list[MeqPerMl] | None = None
    """All divalent cations, free and bound. The default is what `brine` brings."""
    brine: IonAnalysis | None = None
    surfactant_meq_per_ml: MeqPerMl | list[MeqPerMl] = 0.0
    adsorbed_surfactant_meq_per_ml: MeqPerMl | list[MeqPerMl] = 0.0
    clay_capacity_meq_per_ml: MeqPerMl | list[MeqPerMl] = 0.0

    @field_validator(
        "water_fraction",
        "surfactant_meq_per_ml",
        "adsorbed_surfactant_meq_per_ml",
        "clay_capacity_meq_per_ml",
        mode="before",
    )
    @classmethod
    def _null_is_absent(cls, value: object, info: ValidationInfo) -> object:
        """Some generated clients send null for a number-or-list that was never set."""
        return cls.model_fields[str(info.field_name)].default if value is None else value

    @model_validator(mode="after")
    def _one_brine(self) -> Self:
        exactly_one(self, "anions_meq_per_ml", "brine")
        if self.brine is None and self.calcium_meq_per_ml is None:
            raise ValueError("Give calcium_meq_per_ml, or the brine's ion analysis.")
        return self


class Cations(Result):
    """Free ions are in meq per mL of water, and bound ones per mL of pore volume."""

    free: Values
    on_micelles: Values
    on_adsorbed_surfactant: Values
    on_clay: Values


class ExchangeResult(Result):
    calcium_meq_per_ml: Cations
    sodium_meq_per_ml: Cations
    micelle_calcium_fraction: Values | None
    """Null without that exchanger's constant."""
    clay_calcium_fraction: Values | None
    warnings: list[Notice]


def exchange(request: ExchangeRequest, settings: Settings) -> ExchangeResult:
    notices: list[Notice] = []
    ions = request.brine.read(notices) if request.brine else None
    if ions and ions.anions <= 0.0:
        raise InvalidInput("The ion analysis has no anions. Add its chloride.", "brine")
    given = {name: value for name, value in request if isinstance(value, float | list)}
    columns = Columns(given | ({"anions_meq_per_ml": ions.anions} if ions else {}), settings.max_feeds)
    water, anions = columns["water_fraction"], columns["anions_meq_per_ml"]
    clay = columns["clay_capacity_meq_per_ml"]
    micelles, adsorbed = columns["surfactant_meq_per_ml"], columns["adsorbed_surfactant_meq_per_ml"]
    calcium = water * ions.divalent if ions and request.calcium_meq_per_ml is None else columns["calcium_meq_per_ml"]
    constants = request.constants(has_surfactant=bool((micelles + adsorbed).any()), has_clay=bool(clay.any()))
    free, micelle_share, clay_share = solve_exchange(water, anions, calcium, micelles + adsorbed, clay, constants)
    on_micelles, on_adsorbed, on_clay = micelles * micelle_share, adsorbed * micelle_share, clay * clay_share
    return ExchangeResult(
        calcium_meq_per_ml=Cations(
            free=columns.shaped(free),
            on_micelles=columns.shaped(on_micelles),
            on_adsorbed_surfactant=columns.shaped(on_adsorbed),
            on_clay=columns.shaped(on_clay),
        ),
        sodium_meq_per_ml=Cations(
            free=columns.shaped(anions - free),
            on_micelles=columns.shaped(micelles - on_micelles),
            on_adsorbed_surfactant=columns.shaped(adsorbed - on_adsorbed),
            on_clay=columns.shaped(clay - on_clay),
        ),
        micelle_calcium_fraction=columns.shaped(micelle_share) if request.micelle_constant_ml_per_meq else None,
        clay_calcium_fraction=columns.shaped(clay_share) if request.clay_constant_ml_per_meq else None,
        warnings=notices,
    )
