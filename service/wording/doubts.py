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
_TEMPERATURE = Remedy("Check the temperature", "temperature_c")
_TUBES = Remedy("See the tubes", "observations")

# By code, or by "code of field" where one code has several causes.
DOUBTS = {
    "aqueous_volume_assumed": Doubt("The aqueous volume was assumed", Remedy("Enter it", "aqueous_volume_ml")),
    "assumed_brine": Doubt("The brine was assumed", _BRINE),
    "assumed_oil_fraction": Doubt("The oil fraction was assumed", Remedy("Enter it", "oil_fraction")),
    "crossing_disagrees": Doubt("The fit misses the crossing"),
    "dose_assumed": Doubt(remedy=_DOSES),
    "dose_not_in_formulation": Doubt("The sheet has a chemical that the recipe lacks", _DOSES),
    "doubted_tubes": Doubt("A reading may be wrong", _TUBES),
    "eacn_rests_on_coefficient": Doubt("An EACN rests on a typical slope", Remedy("Enter an EACN", "eacn")),
    "knot_off_optimum": Doubt("Hand's optimum is not where the ratios are equal"),
    "lack_of_fit": Doubt("The model misses the shape of the data"),
    "may_hydrolyse": Doubt("A surfactant may hydrolyse at this temperature"),
    "moved_together": Doubt("Some effects cannot be told apart"),
    "not_settled": Doubt("The tubes had not settled"),
    "outliers": Doubt("Some readings lie far off the fit", Remedy("Count them for less", "loss", "soft_l1")),
    "outliers of keep_bad_tubes": Doubt("Not every tube was fitted", Remedy("Fit every tube", "keep_bad_tubes", True)),
    "pipettes_on_total_basis": Doubt(
        "The doses may be of the aqueous solution", Remedy("Fit them so", "concentration_basis", "aqueous")
    ),
    "scatter_assumed": Doubt("The scatter between scans was assumed"),
    "sheet_disagrees": Doubt("The sheet's own ratios differ from its levels", _DOSES),
    "stability_not_checked": Doubt("Aqueous stability was not checked"),
    "temperature_assumed": Doubt(remedy=_TEMPERATURE),
    "tension_convention": Doubt("Tensions were taken as a spinning drop gives them", _TUBES),
    "type_contradicted": Doubt("A tube's type differs from the fit's", _TUBES),
    "unusual_pressure": Doubt("The pressure is unusual", Remedy("Check the pressure", "pressure_mpa")),
    "unusual_temperature": Doubt("The temperature is unusual", _TEMPERATURE),
    "vague_prediction": Doubt("The scans say little about this recipe"),
}
