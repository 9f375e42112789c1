"""The formulation schema: chemicals, a model and its options."""

from typing import Annotated, Literal, Self, TypeAlias

from pydantic import Field, model_validator

from models.brine.salinity import SalinityScale, SalinityUnit
from models.microemulsion.hand import HIGHEST_HEIGHT, LOWEST_HEIGHT
from models.microemulsion.live_oil import METHANE_EACN, gas_mole_fraction
from models.microemulsion.recipe import ConcentrationBasis
from models.microemulsion.state import ATMOSPHERE_MPA, Conditions
from models.microemulsion.viscosity import Viscosity
from service.brine.salts import Salts
from service.catalog.families import NONIONIC
from service.catalog.properties import (
    CosolventProperties,
    HldProperties,
    OilProperties,
    PartitionCoefficient,
    SizeProperties,
    SurfactantProperties,
)
from service.schema import (
    Amount,
    BrineDensity,
    Celsius,
    Eacn,
    Fraction,
    Megapascals,
    Name,
    Number,
    Percent,
    Positive,
    Schema,
    Switch,
    Text,
    between,
)

MAX_CHEMICALS = 32
# Of Huh's constant, in mN/m, and of Healy and Reed's G2.
HUH_BOUNDS, G2_BOUNDS = (0.001, 10.0), (-50.0, 5.0)
NEEDED_BY_HAND = ("lower_salinity", "optimum_salinity", "upper_salinity", "binodal_heights")

Slope: TypeAlias = Annotated[float, between(-100, 100)]
Height: TypeAlias = Annotated[float, between(LOWEST_HEIGHT, HIGHEST_HEIGHT)]
Length: TypeAlias = Annotated[float, between(0.1, 10_000)]
Ratio: TypeAlias = Annotated[float, between(0.01, 10_000)]


class Estimate(Schema):
    """A property that was not known. It stops counting once the property has another value."""

    property: Name
    value: Number | None = None
    origin: Text


class Dose(Schema):
    name: Name
    wt_pct: Percent
    active_pct: Annotated[float, between(0.1, 100)] | None = None
    """With it, `wt_pct` is of the product as supplied. Every other dose is of active matter."""
    estimates: Annotated[list[Estimate], Field(max_length=20)] | None = None
    """Which of its properties are estimates. A fit writes these."""

    @property
    def active_wt_pct(self) -> float:
        return self.wt_pct if self.active_pct is None else self.wt_pct * self.active_pct / 100.0


class Surfactant(Dose, SurfactantProperties):
    """Named from the catalog or described here. Properties given here override the catalog's."""

    optimum_solubilization_ratio: Ratio | None = None
    """Its own σ*. Once every surfactant has one, the model's σ* follows the blend."""


class Cosolvent(Dose, CosolventProperties):
    k_oil: PartitionCoefficient | None = None
    """K^O: its volume per volume of oil, over its volume per volume of brine."""
    k_oil_temperature_c: Celsius | None = None
    """Where `k_oil` holds. The default is the formulation's temperature, or 25 °C for an estimate."""
    k_oil_eacn: Eacn | None = None
    """The oil in which `k_oil` holds. With it, `k_oil` follows the oil as the Dwarakanath-Pope estimate does."""
    k_surfactant: PartitionCoefficient | None = None
    """K^S: its volume per volume of surfactant, over its volume per volume of brine."""
    hld_per_wt_pct: Annotated[float, between(-5, 5)] | None = None
    """Its part of f(A), per wt%."""
    ratio_slope_per_wt_pct: Annotated[float, between(-5, 5)] | None = None
    """The change in ln σ* per wt%."""
    salinity_slope: Slope = 0.0
    """Its slope in the effective salinity."""
    binodal_height_slopes: Annotated[list[Slope], Field(min_length=3, max_length=3)] | None = None
    """The change in each of Hand's `binodal_heights` per volume fraction of it in the surfactant pseudo-component."""


class OilComponent(OilProperties):
    name: Name | None = None
    fraction: Fraction


class Oil(OilProperties):
    name: Name | None = None
    blend: Annotated[list[OilComponent], Field(max_length=MAX_CHEMICALS)] = []
    """A blend's EACN is the mole-fraction mean of its components'."""
    blend_basis: Literal["mole", "mass", "volume"] = "mole"
    gas_oil_ratio_sm3_per_sm3: Annotated[float, between(0, 5000)] | None = None
    """Makes it a live oil. `eacn`, the density and the molar mass stay those of the dead oil."""
    gas_eacn: Annotated[float, between(-10, 10)] | None = None
    """The default is methane's 1."""
    fitted_eacn: Eacn | None = None
    """A campaign writes the EACN that it found here too. While `eacn` equals it, a later campaign finds it afresh."""

    @property
    def gas_share(self) -> float:
        """The gas's mole fraction, once the oil is complete."""
        if not (self.gas_oil_ratio_sm3_per_sm3 and self.density_g_per_ml and self.molar_mass_g_per_mol):
            return 0.0
        return gas_mole_fraction(self.gas_oil_ratio_sm3_per_sm3, self.density_g_per_ml, self.molar_mass_g_per_mol)

    def with_gas(self, dead_eacn: float) -> float:
        return dead_eacn + self.gas_share * ((METHANE_EACN if self.gas_eacn is None else self.gas_eacn) - dead_eacn)


class Soap(SizeProperties):
    """What alkali makes of the oil's acids. The model's S* and σ* are then those without soap.

    Ratios are then per volume of all surfactant, soap included. Fits take a lab's ratios, per volume of added
    surfactant, which scans and batches return as `lab_oil_ratio` and `lab_water_ratio`.
    """

    conversion: Fraction = 0.5
    """The share of the acid number that becomes soap. The default is a guess, which a campaign's fit makes up for."""
    optimum_salinity: Positive | None = None
    """This and the next are the soap's own at the model's reference state. Only a campaign fit can do without them."""
    optimum_solubilization_ratio: Ratio | None = None


class Lobe(Schema):
    c1: Annotated[float, between(1e-6, 1e6)]
    c2: Annotated[float, between(-1000, 1000)]
    """Only its size matters."""


class RatioSlopes(Schema):
    """The change in ln σ* with each condition."""

    per_eacn: Annotated[float, between(-2, 2)] | None = None
    per_k: Annotated[float, between(-0.5, 0.5)] | None = None
    per_mpa: Annotated[float, between(-0.2, 0.2)] | None = None

    def known(self) -> dict[str, float]:
        """By the name of each slope's variable."""
        slopes = {"temperature_c": self.per_k, "pressure_mpa": self.per_mpa, "eacn": self.per_eacn}
        return {variable: slope for variable, slope in slopes.items() if slope is not None}


class HldNacModel(HldProperties):
    """HLD-NAC. With `optimum_salinity` HLD is measured from it; without, it is predicted from Cc.

    An HLD property given here applies to every surfactant.

    If the temperature, pressure or EACN is not the one at which S* was measured, its coefficient is needed, or a
    `family` with a typical one. For any other missing slope the value stays where it was, with a warning. An `eacn`
    in a request or a cell replaces a live oil's, and no gas is added to it.
    """

    type: Literal["hld_nac"]
    optimum_salinity: Amount | None = None
    """S*. Only a nonionic can have its optimum at zero."""
    optimum_temperature_c: Celsius | None = None
    """This and the next six say where S* and σ* were measured. Each defaults to the formulation's own."""
    optimum_pressure_mpa: Megapascals | None = None
    """With a live oil, the default is the dead oil at one atmosphere."""
    optimum_eacn: Eacn | None = None
    optimum_oil: Name | None = None
    """Its name, which matters only while its EACN is unknown."""
    optimum_wt_pct: Annotated[dict[Name, Percent], Field(max_length=2 * MAX_CHEMICALS)] | None = None
    """The doses of active matter, by name."""
    optimum_concentration_basis: ConcentrationBasis | None = None
    optimum_oil_fraction: Fraction | None = None
    """It matters only between two bases, and with a co-solvent's `salinity_slope`."""
    curvatures_at_reference: Switch | None = None
    """The surfactants' Cc differ as their HLDs do where S* was measured, and not at 25 °C and an EACN of 0. So K, α_T
    and β act only away from there. A campaign that fits Cc sets this. Leave it out with published values."""
    alcohol_term: Annotated[float, between(-10, 10)] = 0.0
    """A constant part of f(A), for a predicted HLD."""
    length_angstrom: Length | None = None
    optimum_solubilization_ratio: Ratio | None = None
    ratio_slopes: RatioSlopes | None = None
    characteristic_length_angstrom: Annotated[float, between(1, 1e6)] | None = None
    """ξ*, held in every cell in place of the optimum ratio."""
    surfactant_volume_correction: Switch = True
    """Count half the surfactant's volume as part of a droplet."""
    catastrophic_inversion: Switch = False
    """The thesis's rule: a microemulsion that is over 75 % its excess liquid takes up the rest. It jumps."""
    type_i_lobe: Lobe | None = None
    """Either lobe selects the Khorsandi-Johns flash."""
    type_ii_lobe: Lobe | None = None
    estimates: Annotated[list[Estimate], Field(max_length=40)] | None = None
    """The values that a fit did not determine, by their path in the model or the formulation. A fit writes these."""

    @model_validator(mode="after")
    def _one_size(self) -> Self:
        if self.optimum_solubilization_ratio is not None and self.characteristic_length_angstrom is not None:
            raise ValueError("Give optimum_solubilization_ratio or characteristic_length_angstrom, not both.")
        return self


class HandModel(Schema):
    """Hand's model. The three salinities and the heights may be left out only where a fit finds them."""

    type: Literal["hand"]
    lower_salinity: Annotated[float, between(0, 1e9)] | None = None
    optimum_salinity: Positive | None = None
    upper_salinity: Positive | None = None
    binodal_heights: Annotated[list[Height], Field(min_length=3, max_length=3)] | None = None
    """The binodal's greatest surfactant fraction at zero, once and twice the optimum salinity.

    Where a co-solvent has `binodal_height_slopes`, these are the heights without it. A height that they
    move is held between 1e-6 and 0.95, with a warning.
    """
    left_plait_point: Fraction = 0.0
    """The oil fraction of the Type II plait point. With the default exponents it may be at most 0.25."""
    right_plait_point: Fraction = 1.0
    """The oil fraction of the Type I plait point. With the default exponents it must be at least 0.75."""
    binodal_exponent: Annotated[float, between(-3, -0.3)] = -1.0
    tie_line_exponent: Annotated[float, between(0.3, 10 / 3)] | None = None
    """The default is -1 / binodal_exponent."""
    estimates: Annotated[list[Estimate], Field(max_length=40)] | None = None
    """The values that a fit did not determine, by their path in the model or the formulation. A fit writes these."""


class CappedTension(Schema):
    oil_water_mn_per_m: Annotated[float, between(0.01, 100)] = 50.0
    """The tension without surfactant, which no result exceeds. The default is typical of alkanes."""


class HuhTension(CappedTension):
    type: Literal["huh"]
    constant_mn_per_m: Annotated[float, between(*HUH_BOUNDS)] = 0.3


class SimulatorHuhTension(CappedTension):
    type: Literal["simulator_huh"]
    constant_mn_per_m: Annotated[float, between(*HUH_BOUNDS)] = 0.3
    decay: Annotated[float, between(0.1, 100)] = 10.0


class AcostaTension(CappedTension):
    type: Literal["acosta"]
    rigidity_kt: Annotated[float, between(0.01, 100)] | None = None
    """The default is the typical value of the surfactants' family."""


class HealyReedConstants(Schema):
    g1: Annotated[float, between(0, 50)]
    g2: Annotated[float, between(*G2_BOUNDS)]
    g3: Annotated[float, between(0, 100)]


class HealyReedTension(CappedTension):
    type: Literal["healy_reed"]
    oil: HealyReedConstants
    water: HealyReedConstants


class ViscosityConstants(Schema):
    water_mpa_s: Annotated[float, between(0.01, 1e6)]
    oil_mpa_s: Annotated[float, between(0.01, 1e6)]
    alphas: Annotated[list[Annotated[float, between(0, 50)]], Field(min_length=5, max_length=5)]

    def build(self) -> Viscosity:
        return Viscosity(self.water_mpa_s, self.oil_mpa_s, tuple(self.alphas))


class EffectiveSalinitySlopes(Schema):
    """S_eff = S / [(1 - β_Ca f_Ca) (1 + Σ β_j f_j) (1 + β_T (t - t_ref))], Winsor's own definition.

    β_Ca is `calcium_slope`, and f_Ca calcium's share of the micelles' sites. β_j is a co-solvent's
    `salinity_slope`, and f_j its share of the film's volume. β_T is `temperature_slope_per_k`. A factor that is not
    positive is refused.

    With a `calcium_slope`, HLD-NAC's `optimum_salinity` is that in NaCl. Hand's salinities are effective ones
    already. β_T describes the same effect as α_T, so with it no typical α_T is filled in, and giving both draws a
    warning.
    """

    calcium_slope: Slope = 0.0
    temperature_slope_per_k: Annotated[float, between(-1, 1)] = 0.0
    reference_temperature_c: Celsius = 25.0


Tension: TypeAlias = HuhTension | SimulatorHuhTension | AcostaTension | HealyReedTension
PartitioningName: TypeAlias = Literal["fixed", "dwarakanath_pope", "prouvost", "all_at_interface"]


class Formulation(Salts):
    surfactants: Annotated[list[Surfactant], Field(max_length=MAX_CHEMICALS)]
    cosolvents: Annotated[list[Cosolvent], Field(max_length=MAX_CHEMICALS)] = []
    oil: Oil | None = None
    soap: Soap | None = None
    oil_fraction: Fraction = 0.5
    """Oil's share of the total volume."""
    concentration_basis: ConcentrationBasis = "aqueous"
    """What a wt% is a share of: the aqueous solution, or the total mixture."""
    salinity_unit: SalinityUnit = "ppm"
    """Of every salinity in the request and its response."""
    brine_density_g_per_ml: BrineDensity | None = None
    """Converts ppm and wt% to the units by volume. The default is NaCl brine's at each salinity and 25 °C."""
    critical_micelle_wt_pct: Annotated[float, between(1e-9, 5)] | None = None
    """This much surfactant, per brine, stays dissolved as monomer. Only the rest forms a film."""
    temperature_c: Celsius | None = None
    pressure_mpa: Megapascals | None = None
    partitioning: PartitioningName = "fixed"
    model: Annotated[HldNacModel | HandModel, Field(discriminator="type")]
    ift: Annotated[Tension, Field(discriminator="type")] | None = None
    """The default is Huh's correlation."""
    viscosity: ViscosityConstants | None = None
    effective_salinity: EffectiveSalinitySlopes | None = None
    estimate_missing: Switch | None = None
    """Fill missing sizes and partition coefficients from names and typical values. Only a scan fit does so unasked."""

    @property
    def salinity_scale(self) -> SalinityScale:
        return SalinityScale(self.salinity_unit, self.brine_density_g_per_ml)

    @property
    def chemicals(self) -> list[Surfactant | Cosolvent]:
        return [*self.surfactants, *self.cosolvents]

    @property
    def conditions(self) -> Conditions:
        if self.oil is None or self.oil.eacn is None:
            return self.dead_oil_conditions
        return self.dead_oil_conditions._replace(eacn=self.oil.with_gas(self.oil.eacn))

    @property
    def dead_oil_conditions(self) -> Conditions:
        """A lab's tubes stand at atmospheric pressure unless it says otherwise."""
        pressure = ATMOSPHERE_MPA if self.pressure_mpa is None else self.pressure_mpa
        return Conditions(self.temperature_c, pressure, self.oil.eacn if self.oil else None)

    @property
    def has_fixed_coefficients(self) -> bool:
        return self.partitioning in ("fixed", "dwarakanath_pope")

    @property
    def slopes(self) -> EffectiveSalinitySlopes:
        return self.effective_salinity or EffectiveSalinitySlopes()

    @property
    def salinity_follows_volumes(self) -> bool:
        """Whether the effective salinity depends on the film's make-up or its counter-ions."""
        return bool(self.slopes.calcium_slope) or any(cosolvent.salinity_slope for cosolvent in self.cosolvents)

    @property
    def hld_is_by_volume(self) -> bool:
        """Whether HLD takes the salt per volume, and not only as a ratio to the optimum. It needs the families."""
        if not isinstance(self.model, HldNacModel):
            return False
        return self.model.optimum_salinity is None or any(each.family in NONIONIC for each in self.surfactants)

    def with_model(self, **changes: object) -> Self:
        return self.model_copy(update={"model": self.model.model_copy(update=changes)})
