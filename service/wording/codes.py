"""Every warning's code, with its usual level and the field that it bears on.

A check that knows better, because it can tell what its finding does to the answer, gives its own level or field.
"""

from typing import Literal, NamedTuple, TypeAlias

Level: TypeAlias = Literal["doubt", "assumption", "note"]

# Each level's heading, from the gravest down.
LEVELS: dict[Level, str] = {"doubt": "Doubts", "assumption": "What was assumed", "note": "Notes"}


# Only the reply to a fit's post has these.
OF_THE_POST = ("already_fitted", "may_pass_time_limit")


class Grade(NamedTuple):
    level: Level
    field: str | None = None


_OF_FORMULATIONS = {
    "assumed_k_oil": Grade("assumption", "k_oil"),
    "assumed_reference": Grade("assumption", "optimum_salinity"),
    "calcium_held": Grade("doubt", "optimum_salinity"),
    "catalog_k_oil": Grade("note", "k_oil"),
    "counted_twice": Grade("doubt", "optimum_salinity"),
    "discontinuous": Grade("doubt"),
    "dosed_as_supplied": Grade("note", "wt_pct"),
    "estimated": Grade("assumption"),
    "estimated_k_oil": Grade("assumption", "k_oil"),
    "extrapolated": Grade("doubt"),
    "far_from_optimum": Grade("doubt", "hld"),
    "height_bounded": Grade("doubt", "binodal_heights"),
    "k_oil_held": Grade("assumption", "k_oil"),
    "live_oil": Grade("doubt", "optimum_salinity"),
    "no_effect": Grade("note"),
    "nonideal_blend": Grade("doubt", "optimum_salinity"),
    "not_anionic": Grade("doubt", "optimum_salinity"),
    "optimum_below_background": Grade("doubt", "optimum_salinity"),
    "optimum_held": Grade("doubt", "optimum_salinity"),
    "overrides_catalog": Grade("note", "eacn"),
    "predicted_hld": Grade("doubt", "optimum_salinity"),
    "ratio_held": Grade("doubt", "optimum_solubilization_ratio"),
    "salinity_held": Grade("note", "salinity"),
    "salinity_of_own_brine": Grade("assumption", "salinity"),
    "soap": Grade("assumption", "optimum_salinity"),
    "soap_in_optimum": Grade("assumption", "optimum_salinity"),
    "tension_capped": Grade("note", "ift_mn_per_m"),
    "trace_of_surfactant": Grade("doubt", "ift_mn_per_m"),
    "tubes_left_out": Grade("note"),
    "typical_value": Grade("assumption"),
    "undetermined_parameter": Grade("doubt"),
    "unknown_soap": Grade("doubt", "optimum_salinity"),
    "unusual_density": Grade("doubt", "salinity"),
    "unusual_pressure": Grade("doubt", "pressure_mpa"),
    "unusual_salinity": Grade("doubt", "salinity"),
    "unusual_temperature": Grade("doubt", "temperature_c"),
}
_OF_BRINES_AND_GASES = {
    "alkalinity_assumed": Grade("assumption", "alkalinity_as"),
    "below_detection": Grade("doubt", "salinity"),
    "charge_imbalance": Grade("doubt", "salinity"),
    "ions_left_out": Grade("note", "ions"),
    "outside_measured_range": Grade("doubt", "ift_mn_per_m"),
    "past_miscibility": Grade("doubt", "ift_mn_per_m"),
    "vanishing_pressure_extrapolated": Grade("assumption"),
}
_OF_RACKS = {
    "dead_oil_in_tubes": Grade("doubt", "optimum_salinity"),
    "ions_replaced": Grade("note", "brine"),
    "optimum_unknown": Grade("note", "optimum_salinity"),
    "precipitate": Grade("doubt", "optimum_salinity"),
    "small_addition": Grade("doubt", "additions"),
    "soap_without_alkali": Grade("doubt", "optimum_salinity"),
}
_OF_BATCHES = {
    "dead_oil_density": Grade("assumption", "oil_density_g_per_ml"),
    "implied_cosolvent": Grade("assumption", "cells"),
    "implied_soap": Grade("doubt", "soap"),
    "invalid_cells": Grade("doubt", "status"),
    "range_index_assumed": Grade("doubt", "cells"),
    "rounded_to_full": Grade("note", "cells"),
    "unusual_adsorption": Grade("doubt", "adsorption"),
}
_OF_LIQUIDS = {
    "band_untested": Grade("assumption", "rmsd_limit_90"),
    "components_matched_by_place": Grade("doubt", "components"),
    "diagram_incomplete": Grade("doubt"),
    "enough_for_nrtl": Grade("note", "model"),
    "feed_normalised": Grade("note", "feed"),
    "few_tables": Grade("assumption", "rmsd_limit_90"),
    "film_ignored": Grade("doubt", "phases"),
    "holds_at_one_temperature": Grade("note", "tau"),
    "compound_assumed": Grade("doubt", "components"),
    "isomer_assumed": Grade("assumption", "components"),
    "k_held": Grade("assumption"),
    "lean_tie_line": Grade("note", "observations"),
    "lines_not_drawn": Grade("note", "observations"),
    "local_split_exists": Grade("note", "phases"),
    "looked_up": Grade("note", "components"),
    "metastable": Grade("doubt", "phases"),
    "mixture_boils": Grade("doubt", "phases"),
    "needs_q_prime": Grade("note", "q_prime"),
    "not_a_liquid": Grade("doubt", "phases"),
    "outside_fitted_range": Grade("doubt", "phases"),
    "poor_conversion": Grade("doubt", "conversion_rmsd"),
    "predicted_from_groups": Grade("assumption", "phases"),
    "sizes_assumed": Grade("doubt", "phases"),
    "stability_not_certified": Grade("doubt", "stability"),
    "tables_disagree": Grade("doubt", "phases"),
    "tables_dropped": Grade("note", "tables"),
    "temperature_missing": Grade("note", "temperature_k"),
    "temperatures_differ": Grade("doubt", "temperature_k"),
    "volume_estimated": Grade("doubt", "molar_volume_ml_per_mol"),
}
_OF_FITS = {
    "already_fitted": Grade("note"),
    "may_pass_time_limit": Grade("doubt"),
    "aqueous_volume_assumed": Grade("doubt", "optimum_solubilization_ratio"),
    "assumed_brine": Grade("doubt", "optimum_salinity"),
    "assumed_oil": Grade("assumption", "oil"),
    "assumed_oil_fraction": Grade("doubt", "optimum_solubilization_ratio"),
    "conditions_from_data": Grade("note"),
    "crossing_disagrees": Grade("doubt", "optimum_solubilization_ratio"),
    "dependent_readings": Grade("note", "observations"),
    "doubted_tubes": Grade("doubt", "optimum_solubilization_ratio"),
    "dose_assumed": Grade("doubt", "wt_pct"),
    "dose_not_in_formulation": Grade("doubt", "wt_pct"),
    "knot_off_optimum": Grade("doubt", "optimum_salinity"),
    "lack_of_fit": Grade("doubt"),
    "large_scatter": Grade("doubt"),
    "length_rests_on_estimates": Grade("assumption", "length_angstrom"),
    "not_settled": Grade("doubt", "optimum_solubilization_ratio"),
    "outliers": Grade("doubt", "observations"),
    "parameter_at_bound": Grade("doubt", "parameters"),
    "parameter_undetermined": Grade("doubt", "parameters"),
    "parameters_held": Grade("assumption", "parameters"),
    "pipettes_on_total_basis": Grade("doubt", "optimum_solubilization_ratio"),
    "poor_fit": Grade("doubt"),
    "reading_contradicts_type": Grade("doubt", "observations"),
    "reference_moved": Grade("note", "optimum_salinity"),
    "tension_convention": Grade("doubt", "ift_mn_per_m"),
    "type_contradicted": Grade("doubt", "type_iii_range"),
    "volumes_do_not_sum": Grade("doubt", "observations"),
}
_OF_CAMPAIGNS = {
    "assumed_live_oil": Grade("assumption", "oil"),
    "assumed_no_soap": Grade("assumption", "oil"),
    "eacn_rests_on_coefficient": Grade("doubt", "eacn"),
    "moved_together": Grade("doubt", "parameters"),
    "scan_disagrees": Grade("doubt", "scans"),
    "scan_left_out": Grade("doubt", "scans"),
    "scans_identical": Grade("doubt", "scans"),
    "scan_warnings": Grade("doubt", "scans"),
    "scatter_assumed": Grade("doubt"),
    "stability_held": Grade("doubt", "aqueous_stability_salinity"),
}
_OF_PLANS = {
    "least_surfactant_assumed": Grade("assumption", "least_surfactant_wt_pct"),
    "may_hydrolyse": Grade("doubt", "probability"),
    "never_varied": Grade("doubt", "scans"),
    "no_phases": Grade("note", "phases"),
    "not_type_iii": Grade("doubt", "winsor_type"),
    "oil_fractions_assumed": Grade("assumption", "oil_fraction_range"),
    "same_solubilization": Grade("doubt", "optimum_solubilization_ratio"),
    "stability_not_checked": Grade("doubt", "probability"),
    "target_unlikely": Grade("doubt", "probability"),
    "vague_prediction": Grade("doubt", "optimum_salinity"),
}
_OF_TIE_LINE_FITS = {
    "basis_converted": Grade("note", "basis"),
    "binodal_missing": Grade("doubt", "diagram_check"),
    "closer_fit_rejected": Grade("note", "rmsd"),
    "feed_replaced": Grade("note", "feed"),
    "given_pair_refitted": Grade("note", "parameters"),
    "held_at_ideal": Grade("assumption", "parameters"),
    "line_does_not_split": Grade("doubt", "diagram_check"),
    "line_is_unstable": Grade("doubt", "diagram_check"),
    "model_assumed": Grade("assumption", "model"),
    "no_degrees_of_freedom": Grade("doubt", "parameters"),
    "oil_mixes_with_water": Grade("doubt", "diagram_check"),
    "oil_phase_purity_forced": Grade("doubt", "parameters"),
    "oil_phase_purity_lifted": Grade("note", "least_oil_in_oil_phase"),
    "other_optima": Grade("note", "parameters"),
    "pair_mixes": Grade("doubt", "diagram_check"),
    "pair_not_measured": Grade("doubt", "parameters"),
    "pair_splits": Grade("doubt", "diagram_check"),
    "plait_point": Grade("note", "observations"),
    "poor_correlation": Grade("note", "observations"),
    "restrained_by_diagram": Grade("doubt", "parameters"),
    "roles_assumed": Grade("assumption", "components"),
    "salt_as_liquid": Grade("doubt", "model"),
    "second_region": Grade("doubt", "diagram_check"),
    "solvent_assumed": Grade("assumption", "solvent"),
    "suspect_line": Grade("doubt", "observations"),
    "temperature_ignored": Grade("doubt", "tau"),
    "temperature_law_too_simple": Grade("doubt", "tau_form"),
    "third_liquid": Grade("doubt", "diagram_check"),
    "tie_lines_not_measured": Grade("doubt", "observations"),
    "traces_missed": Grade("doubt", "distribution_coefficients"),
    "triangle_missing": Grade("doubt", "diagram_check"),
    "unlikely_solvent": Grade("doubt", "solvent"),
    "unmeasured_liquid_assumed": Grade("assumption", "least_oil_in_oil_phase"),
    "unmeasured_liquid_open": Grade("doubt", "parameters"),
    "unmeasured_pair_splits": Grade("doubt", "diagram_check"),
    "unsolved": Grade("doubt", "diagram_check"),
    "wrong_diagram": Grade("doubt", "diagram_check"),
}
_OF_SHEETS = {
    "alias_shadowed": Grade("note", "name"),
    "basis_assumed": Grade("doubt", "basis"),
    "basis_from_headings": Grade("note", "basis"),
    "blocks_joined": Grade("doubt"),
    "cell_set_aside": Grade("note", "observations"),
    "cells_not_used": Grade("note"),
    "column_assumed": Grade("note", "columns"),
    "column_not_used": Grade("note", "columns"),
    "columns_cut_off": Grade("doubt", "columns"),
    "comment_not_used": Grade("note"),
    "components_unnamed": Grade("note", "components"),
    "composition_converted": Grade("note", "basis"),
    "condition_assumed": Grade("note"),
    "condition_averaged": Grade("assumption"),
    "condition_blank": Grade("doubt"),
    "condition_not_read": Grade("doubt"),
    "decimal_mark_assumed": Grade("doubt", "decimal_mark"),
    "earlier_readings": Grade("note", "observations"),
    "encoding_guessed": Grade("note", "encoding"),
    "ethanol_assumed": Grade("assumption", "ethanol_mole_fraction"),
    "feed_off_line": Grade("doubt", "feed"),
    "found_by_difference": Grade("note", "observations"),
    "heading_misspelt": Grade("note", "columns"),
    "hidden_column": Grade("doubt", "columns"),
    "hidden_sheet": Grade("note", "sheet"),
    "label_not_understood": Grade("doubt", "columns"),
    "layers_assumed": Grade("assumption", "winsor_type"),
    "layout_differs": Grade("doubt", "layout"),
    "layout_possible": Grade("note", "layout"),
    "layout_used": Grade("note", "layout"),
    "note_not_applied": Grade("doubt"),
    "number_qualified": Grade("doubt", "observations"),
    "liquids_paired": Grade("note", "observations"),
    "option_not_used": Grade("note"),
    "percentages_assumed": Grade("note", "basis"),
    "phases_assumed": Grade("doubt", "observations"),
    "ratio_implausible": Grade("doubt", "observations"),
    "reading_stale": Grade("doubt", "observations"),
    "remark_not_applied": Grade("note", "observations"),
    "row_set_aside": Grade("note", "observations"),
    "salinity_assumed": Grade("doubt", "salinity"),
    "salinity_implausible": Grade("doubt", "salinity"),
    "salinity_out_of_sequence": Grade("doubt", "salinity"),
    "salinity_repeated": Grade("note", "salinity"),
    "salt_not_added": Grade("doubt", "salinity"),
    "salts_added": Grade("doubt", "salinity"),
    "scan_marked": Grade("note", "scans"),
    "several_scans": Grade("note", "scans"),
    "sheet_disagrees": Grade("doubt", "optimum_solubilization_ratio"),
    "stock_diluted": Grade("note", "salinity"),
    "system_not_read": Grade("note"),
    "temperature_assumed": Grade("doubt", "temperature_c"),
    "temperature_implausible": Grade("doubt", "temperature_c"),
    "title_overridden": Grade("doubt"),
    "trend_reversed": Grade("doubt", "observations"),
    "unit_in_cell": Grade("note", "observations"),
    "value_carried_down": Grade("note", "observations"),
    "verdict_unclear": Grade("doubt", "observations"),
    "weight_assumed": Grade("doubt", "weight"),
}
_OF_DECKS = {
    "alcohols_merged": Grade("assumption", "cosolvents"),
    "assumed_temperature": Grade("doubt", "temperature_c"),
    "assumed_unit": Grade("doubt", "temperature_c"),
    "drive_not_type_i": Grade("doubt", "drive_salinity"),
    "drive_without_alkali": Grade("assumption", "drive_salinity"),
    "extra_values": Grade("note"),
    "heights_held": Grade("assumption", "binodal_heights"),
    "incomplete_model": Grade("doubt", "model"),
    "inconsistent_deck": Grade("doubt"),
    "injected_in_type_ii": Grade("doubt", "salinity"),
    "model_differs": Grade("doubt", "model"),
    "negative_salinity": Grade("note", "salinity"),
    "not_read": Grade("doubt"),
    "partition_differs": Grade("doubt", "k_water"),
    "phases_merged": Grade("assumption", "wt_pct"),
    "plait_point_in_corner": Grade("note", "model"),
    "poor_match": Grade("doubt"),
    "poor_tension_match": Grade("doubt", "ift_mn_per_m"),
    "poorly_determined": Grade("doubt", "hand"),
    "rock_without_calcium": Grade("doubt", "optimum_salinity"),
    "several_slugs": Grade("note", "wt_pct"),
    "volumes_given_up": Grade("assumption", "hand"),
    "zero_replaced": Grade("note", "viscosity"),
}
_OF_ANY_REQUEST = {"unknown_parameter": Grade("doubt")}
NOTICES = (
    _OF_FORMULATIONS
    | _OF_BRINES_AND_GASES
    | _OF_RACKS
    | _OF_BATCHES
    | _OF_LIQUIDS
    | _OF_FITS
    | _OF_CAMPAIGNS
    | _OF_PLANS
    | _OF_TIE_LINE_FITS
    | _OF_SHEETS
    | _OF_DECKS
    | _OF_ANY_REQUEST
)


def usual(code: str) -> Grade:
    """A code that this release does not know is taken at its worst."""
    return NOTICES.get(code, Grade("doubt"))
