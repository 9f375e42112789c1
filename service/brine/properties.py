"""A brine's salinity in every unit, its density, ionic strength and hardness."""

from typing import Self

from pydantic import model_validator

from models.brine.density import brine_density
from models.brine.ions import IONS, MG_OF_CACO3_PER_MEQ, Brine
from models.brine.salinity import G_PER_100ML_PER_MEQ_PER_ML, SalinityScale, SalinityUnit
from service.brine.analysis import IonAnalysis
from service.brine.limits import check_salinity
from service.schema import Amount, Result, Schema, exactly_one
from service.wording.notices import Notice


class BrineRequest(Schema):
    brine: IonAnalysis | None = None
    salinity: Amount | None = None
    """Of plain NaCl, in place of `brine`."""
    salinity_unit: SalinityUnit | None = None

    @model_validator(mode="after")
    def _one_brine(self) -> Self:
        exactly_one(self, "brine", "salinity")
        if (self.salinity is None) != (self.salinity_unit is None):
            raise ValueError("Give salinity_unit with salinity, and only with it.")
        return self


class Salinities(Result):
    """Of the NaCl that has as many equivalents of anion, which is what the models take."""

    ppm: float
    wt_pct: float
    mg_per_l: float
    g_per_100ml: float
    meq_per_ml: float


class BrineProperties(Result):
    salinity: Salinities
    dissolved_solids_mg_per_l: float
    dissolved_solids_ppm: float
    density_g_per_ml: float
    ionic_strength_mol_per_l: float
    hardness_meq_per_l: float
    """All divalent cations."""
    hardness_mg_per_l_as_caco3: float
    charge_imbalance: float
    """(cations - anions) / (cations + anions), in equivalents."""
    ions_mg_per_l: dict[str, float]
    """As they were read, by symbol."""


class BrineResult(BrineProperties):
    warnings: list[Notice]


def analyse(request: BrineRequest) -> BrineResult:
    notices: list[Notice] = []
    if request.brine is not None:
        brine = request.brine.read(notices)
        notices += check_salinity(1e4 * brine.grams_per_100ml, SalinityScale("mg_per_l"), "brine")
    else:
        assert request.salinity is not None and request.salinity_unit is not None
        notices += check_salinity(request.salinity, SalinityScale(request.salinity_unit), "salinity")
        brine = _sodium_chloride(request.salinity, request.salinity_unit)
    return BrineResult(**dict(describe_brine(brine)), warnings=notices)


def salinity_of(brine: Brine, unit: SalinityUnit) -> float:
    return SalinityScale(unit, brine.density).from_grams(brine.grams_per_100ml)


def describe_brine(brine: Brine) -> BrineProperties:
    solids = sum(brine.mg_per_l.values())
    return BrineProperties(
        salinity=Salinities(
            ppm=salinity_of(brine, "ppm"),
            wt_pct=salinity_of(brine, "wt_pct"),
            mg_per_l=salinity_of(brine, "mg_per_l"),
            g_per_100ml=salinity_of(brine, "g_per_100ml"),
            meq_per_ml=salinity_of(brine, "meq_per_ml"),
        ),
        dissolved_solids_mg_per_l=solids,
        dissolved_solids_ppm=solids / brine.density,
        density_g_per_ml=brine.density,
        ionic_strength_mol_per_l=brine.ionic_strength,
        hardness_meq_per_l=1000.0 * brine.divalent,
        hardness_mg_per_l_as_caco3=1000.0 * brine.divalent * MG_OF_CACO3_PER_MEQ,
        charge_imbalance=brine.imbalance,
        ions_mg_per_l={IONS[name].symbol: mg for name, mg in brine.mg_per_l.items()},
    )


def _sodium_chloride(salinity: float, unit: SalinityUnit) -> Brine:
    meq_per_l = 1000.0 * SalinityScale(unit).to_grams(salinity) / G_PER_100ML_PER_MEQ_PER_ML
    density = brine_density(SalinityScale("wt_pct").from_unit(salinity, unit) / 100.0)
    return Brine({name: meq_per_l / IONS[name].meq_per_mg for name in ("sodium", "chloride")}, density)
