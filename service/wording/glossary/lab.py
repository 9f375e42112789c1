"""Terms for what a lab mixes and measures."""

from service.wording.glossary.term import SALINITY, Term

OF_OBSERVATIONS = {
    "salinity": Term("salinity", SALINITY, help="Salt in the brine, counted as NaCl."),
    "oil_ratio": Term(
        "oil solubilization ratio", "mL/mL", label="Oil ratio", help="mL of oil dissolved for each mL of surfactant."
    ),
    "water_ratio": Term(
        "water solubilization ratio",
        "mL/mL",
        label="Water ratio",
        help="mL of brine dissolved for each mL of surfactant.",
    ),
    "pipette_oil_ratio": Term("oil ratio from levels", "mL/mL"),
    "pipette_water_ratio": Term("water ratio from levels", "mL/mL"),
    "excess_oil": Term("excess oil", "by volume"),
    "microemulsion": Term("microemulsion", "by volume"),
    "excess_brine": Term("excess brine", "by volume"),
    "aqueous_level_ml": Term("aqueous level", "mL"),
    "oil_level_ml": Term("oil level", "mL"),
    "top_level_ml": Term("top interface", "mL"),
    "bottom_level_ml": Term("bottom interface", "mL"),
    "aqueous_volume_ml": Term(
        "aqueous volume", "mL", help="Dispensed into each pipette. It is needed where the scale falls toward the tip."
    ),
    "winsor_type": Term(
        "Winsor type",
        help="I: the surfactant is in the brine. II: in the oil. III: in a middle phase. IV: all is one phase.",
    ),
    "ift_mn_per_m": Term(
        "tension",
        "mN/m",
        help="Between the microemulsion and an excess liquid. Trapped oil starts to move under about 0.01 mN/m.",
    ),
    "lab_oil_ratio": Term("oil ratio per added surfactant", "mL/mL"),
    "oil_ift_mn_per_m": Term("tension against oil", "mN/m", help="Between the microemulsion and the excess oil."),
    "water_ift_mn_per_m": Term("tension against brine", "mN/m", help="Between the microemulsion and the excess brine."),
    "aqueous_stability_salinity": Term(
        "aqueous stability limit", SALINITY, help="The salinity above which the slug, with no oil, turns cloudy."
    ),
    "carbon_number": Term("carbon number", help="Of the normal paraffin."),
    "ethanol_mole_fraction": Term("mole fraction of ethanol", label="Ethanol mole fraction", help="In the gas."),
    "oil_phase_fraction": Term("oil phase's share"),
    "type_iii_range": Term("Type III range", help="The salinities at which this mixture has a middle phase."),
    "hld": Term(
        "HLD", help="Hydrophilic-lipophilic difference: zero at the optimum, negative below it and positive above it."
    ),
    "solubilization_ratio": Term(
        "solubilization ratio",
        label="Ratio, oil / water",
        help="mL of oil, and of brine, that each mL of surfactant has dissolved.",
    ),
    "tension_at_optimum": Term(
        "tension at S*",
        "mN/m",
        help="The lowest that this formulation reaches. It is worked out from σ*, unless tensions were fitted.",
    ),
}
OF_CONDITIONS = {
    "temperature_c": Term("temperature", "°C", help="At which the tubes stand."),
    "temperature_k": Term("temperature", "K", help="In kelvin: 25 °C is 298.15 K."),
    "pressure_mpa": Term("pressure", "MPa", help="Absolute. Blank means atmospheric, 0.101 MPa."),
    "eacn": Term(
        "EACN",
        help="Equivalent alkane carbon number: the length of the alkane that behaves like this oil. Decane is 10.",
    ),
    "oil_fraction": Term(
        "oil fraction", help="The oil's share of the volume. Equal volumes are 0.5, and a water-oil ratio of 3 is 0.25."
    ),
    "wt_pct": Term(
        "dose", "wt%", help="Grams in 100 g of the aqueous solution, unless “Doses are a share of” says otherwise."
    ),
    "salt_wt_pct": Term("salt", "wt%", help="NaCl in the water."),
    "active_pct": Term(
        "active matter",
        "%",
        label="Active",
        help="Active matter in the product as supplied. With it, the dose is of the product. Blank means 100.",
    ),
    "concentration_basis": Term(
        "basis of the doses",
        label="Doses are a share of",
        help="Labs usually dose the aqueous solution, before the oil goes in.",
    ),
    "salinity_unit": Term("salinity unit", help="ppm and wt% are by mass. The others are by volume."),
    "brine_density_g_per_ml": Term("brine density", "g/mL"),
    "gas_oil_ratio_sm3_per_sm3": Term(
        "gas-oil ratio",
        "sm³/sm³",
        help="Dissolved gas lowers the oil's EACN. It needs the dead oil's density and molar mass.",
    ),
    "gas_eacn": Term("EACN of the gas"),
    "fitted_eacn": Term("EACN from an earlier fit"),
    "name": Term("name"),
    "oil": Term("oil", help="Any name will do. A pure oil that is in the catalog brings its EACN."),
    "conversion": Term(
        "conversion", help="The fraction of the crude's acids that the alkali turns into soap, from 0 to 1."
    ),
    "calcium_slope": Term(
        "calcium slope",
        help="How strongly calcium on the micelles lowers the optimum salinity. Scans in soft and hard brine give it.",
    ),
    "alkalinity": Term(
        "alkalinity", label="Alkalinity as CaCO₃", help="It counts as bicarbonate, unless that is listed too."
    ),
    "specific_gravity": Term(
        "specific gravity", help="Of the brine. Blank means that of NaCl brine of the same salinity."
    ),
    "hardness": Term("hardness", "meq/L", help="Calcium, magnesium and the other divalent cations together."),
}
OF_CHEMICALS = {
    "molar_mass_g_per_mol": Term("molar mass", "g/mol", help="Of the active matter. For a mixture, the mean."),
    "head_area_angstrom2": Term(
        "head area", "Å²", help="The area that one molecule takes in the film between oil and brine."
    ),
    "density_g_per_ml": Term("density", "g/mL", help="Of the pure liquid or active matter."),
    "molar_volume_ml_per_mol": Term("molar volume", "mL/mol", help="Molar mass over density."),
    "acid_number_mg_koh_per_g": Term(
        "acid number", "mg KOH/g", help="The crude's acids, which alkali turns into soap."
    ),
    "characteristic_curvature": Term(
        "characteristic curvature Cc",
        label="Cc",
        help="Characteristic curvature: higher for a surfactant that favours oil. Two blends' scans give differences.",
    ),
    "eacn_coefficient": Term(
        "EACN coefficient K",
        help="The relative rise of S* for each carbon of the oil. A scan with another oil gives it.",
    ),
    "temperature_coefficient_per_k": Term(
        "temperature coefficient α",
        "1/K",
        help="The relative rise of S* for each degree. A scan at another temperature gives it.",
    ),
    "pressure_coefficient_per_mpa": Term(
        "pressure coefficient β", "1/MPa", help="The relative rise of S* for each MPa. A scan under pressure gives it."
    ),
    "salinity_coefficient_100ml_per_g": Term("salinity coefficient b", "100 mL/g"),
    "k_oil": Term(
        "oil-brine partition coefficient", help="The co-solvent's concentration in the oil over that in the brine."
    ),
    "k_surfactant": Term(
        "film-brine partition coefficient",
        help="The co-solvent's concentration in the surfactant film over that in the brine.",
    ),
    "k_oil_temperature_c": Term(
        "reference temperature for partitioning", "°C", help="Where the oil-brine partition coefficient was measured."
    ),
    "k_oil_eacn": Term(
        "reference EACN for partitioning",
        help="The oil in which the oil-brine partition coefficient was measured. With it, that follows the oil.",
    ),
    "k_oil_enthalpy_kj_per_mol": Term(
        "enthalpy of transfer to oil",
        "kJ/mol",
        help="From brine to oil. It sets how fast the oil-brine partition coefficient rises with temperature.",
    ),
    "hld_per_wt_pct": Term(
        "change in HLD with dose",
        "per wt%",
        help="Negative if more of this co-solvent raises the optimum salinity. A scan at another dose gives it.",
    ),
    "ratio_slope_per_wt_pct": Term(
        "change in ln σ* with dose", "per wt%", help="The relative change in σ* for each wt% of this co-solvent."
    ),
    "own_ratio": Term(
        "own σ*",
        "mL/mL",
        help="How this surfactant weighs in a blend's σ*. Only the ratios between the surfactants' values count.",
    ),
    "critical_micelle_wt_pct": Term(
        "critical micelle concentration", "wt%", help="The dose below which the surfactant forms no micelles."
    ),
    "family": Term(
        "family", help="It decides whether the surfactant is ionic, and which typical values fill its gaps."
    ),
    "aliases": Term("aliases", label="Other names", help="Put a semicolon between them."),
    "notes": Term("notes"),
}
