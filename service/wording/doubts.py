"""How the workbench puts a doubt beside its figure, and what it offers to do about it."""

from typing import NamedTuple


class Remedy(NamedTuple):
    """With no `value`, the user is asked for the `field`. With one, the field is set to it and the fit is run again."""

    label: str
    field: str
    value: bool | str | None = None


class Doubt(NamedTuple):
    """The gist stands for a long message, which is folded under it."""

    gist: str | None = None
    remedy: Remedy | None = None


_BRINE = Remedy("Check the brine", "brine")
_DOSES = Remedy("Check the doses", "wt_pct")
_MIXING = Remedy("Say which pairs mix", "miscible_pairs")
_TEMPERATURE = Remedy("Check the temperature", "temperature_c")
_TUBES = Remedy("See the tubes", "observations")

# By code, or by "code of field" where one code has several causes.
DOUBTS = {
    "aqueous_volume_assumed": Doubt("The aqueous volume was assumed", Remedy("Enter it", "aqueous_volume_ml")),
    "assumed_brine": Doubt("The brine was assumed", _BRINE),
    "assumed_oil_fraction": Doubt("The oil fraction was assumed", Remedy("Enter it", "oil_fraction")),
    "charge_imbalance": Doubt("The analysis does not balance", _BRINE),
    "compound_assumed": Doubt("A name may mean another compound", Remedy("Give its structure", "smiles")),
    "crossing_disagrees": Doubt("The fit misses the crossing"),
    "dose_assumed": Doubt("The sheet's recipe lacks a chemical", _DOSES),
    "dose_not_in_formulation": Doubt("The sheet has a chemical that the recipe lacks", _DOSES),
    "doubted_tubes": Doubt("A reading may be wrong", _TUBES),
    "eacn_rests_on_coefficient": Doubt("An EACN rests on a typical slope", Remedy("Enter an EACN", "eacn")),
    "extrapolated": Doubt("No scan was made near this"),
    "extrapolated of optimum_salinity": Doubt("Outside the scans"),
    "knot_off_optimum": Doubt("Hand's optimum is not where the ratios are equal"),
    "lack_of_fit": Doubt("The model misses the shape of the data"),
    "may_hydrolyse": Doubt("A surfactant may hydrolyse at this temperature"),
    "metastable": Doubt("This split is metastable", Remedy("Find the stable one", "phase_search", "global")),
    "mixture_boils": Doubt("The mixture boils", Remedy("Enter the pressure", "pressure_mpa")),
    "moved_together": Doubt("Some effects cannot be told apart"),
    "no_degrees_of_freedom": Doubt("Too few data to test the fit"),
    "not_settled": Doubt("The tubes had not settled"),
    "note_not_applied": Doubt("Some text on the sheet was not applied"),
    "note_not_applied of oil": Doubt("The sheet may name an oil that was not read"),
    "oil_mixes_with_water": Doubt("The model mixes oil with water", _MIXING),
    "outliers": Doubt("Some readings lie far off the fit", Remedy("Count them for less", "loss", "soft_l1")),
    "outliers of keep_bad_tubes": Doubt("Not every tube was fitted", Remedy("Fit every tube", "keep_bad_tubes", True)),
    "outside_fitted_range": Doubt(
        "The parameters were fitted at another temperature", Remedy("Change it", "temperature_k")
    ),
    "outside_measured_range": Doubt("Outside what was measured"),
    "past_miscibility": Doubt("The two may be miscible here", Remedy("Lower the pressure", "pressure_mpa")),
    "pipettes_on_total_basis": Doubt(
        "The doses may be of the aqueous solution", Remedy("Fit them so", "concentration_basis", "aqueous")
    ),
    "predicted_hld": Doubt("S* is predicted, not measured"),
    "ratio_held": Doubt("σ* does not follow this change"),
    "restrained_by_diagram": Doubt("The parameters stop just short of a wrong diagram"),
    "scan_warnings": Doubt("Some scans have doubts of their own"),
    "scans_identical": Doubt("A scan may be counted twice"),
    "scatter_assumed": Doubt("The scatter between scans was assumed"),
    "sheet_disagrees": Doubt("The sheet's own ratios differ from its levels", _DOSES),
    "small_addition": Doubt("An addition is too small to pipette", Remedy("Change the volume", "aqueous_volume_ml")),
    "stability_not_checked": Doubt("Clarity was not checked", Remedy("Enter its salinity", "injection_salinity")),
    "suspect_line": Doubt("A tie line may be wrong", Remedy("See the lines", "observations")),
    "tables_disagree": Doubt("The predictions disagree on how many liquids there are"),
    "target_unlikely": Doubt("No slug is likely to meet the target", Remedy("Ease it", "target_ift_mn_per_m")),
    "temperature_assumed": Doubt(remedy=_TEMPERATURE),
    "tension_convention": Doubt("Tensions were taken as a spinning drop gives them", _TUBES),
    "traces_missed": Doubt("The fit misses the traces", Remedy("Let traces count", "weighting", "relative")),
    "type_contradicted": Doubt("A tube's type differs from the fit's", _TUBES),
    "unmeasured_liquid_open": Doubt("The data do not fix the other liquid", Remedy("See the lines", "observations")),
    "unmeasured_pair_splits": Doubt("The model splits a pair that was not measured", _MIXING),
    "unusual_pressure": Doubt("The pressure is unusual", Remedy("Check the pressure", "pressure_mpa")),
    "unusual_temperature": Doubt("The temperature is unusual", _TEMPERATURE),
    "vague_prediction": Doubt("The scans say little about this recipe"),
    "wrong_diagram": Doubt("The diagram is not what the data show", _MIXING),
}
