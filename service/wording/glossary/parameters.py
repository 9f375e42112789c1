"""Terms for the models' parameters."""

from service.wording.glossary.term import SALINITY, Term

OF_MICROEMULSIONS = {
    "optimum_salinity": Term(
        "optimum salinity S*",
        SALINITY,
        help="Where the microemulsion holds equal volumes of oil and brine, and the tension is lowest.",
    ),
    "optimum_solubilization_ratio": Term(
        "optimum solubilization ratio σ*",
        "mL/mL",
        label="Optimum ratio σ*",
        help="mL of oil that one mL of surfactant dissolves at the optimum. Above 10, the tension is ultra-low.",
    ),
    "length_angstrom": Term(
        "surfactant length L",
        "Å",
        label="Length L",
        help="The film's length scale, near that of the surfactant's tail. A longer one widens Type III.",
    ),
    "characteristic_length_angstrom": Term(
        "characteristic length ξ*", "Å", help="The size of the oil and brine domains at the optimum."
    ),
    "optimum_temperature_c": Term(
        "reference temperature", "°C", label="Temperature of the scan", help="At which S* and σ* were measured."
    ),
    "optimum_pressure_mpa": Term("reference pressure", "MPa"),
    "optimum_eacn": Term(
        "reference EACN", label="EACN of the scan's oil", help="Of the oil with which S* and σ* were measured."
    ),
    "optimum_oil": Term("reference oil"),
    "optimum_wt_pct": Term(
        "reference dose", "wt%", label="Recipe of the scan", help="The doses at which S* and σ* were measured."
    ),
    "optimum_concentration_basis": Term("basis of the reference doses"),
    "optimum_oil_fraction": Term("reference oil fraction"),
    "curvatures_at_reference": Term("Cc as measured at the reference"),
    "ratio_slopes": Term("change in ln σ*"),
    "per_eacn": Term(
        "per unit of EACN",
        label="Change in ln σ* per EACN",
        help="The relative change in σ* for each carbon of the oil.",
    ),
    "per_k": Term("per kelvin", label="Change in ln σ* per °C", help="The relative change in σ* for each degree."),
    "per_mpa": Term("per MPa", label="Change in ln σ* per MPa", help="The relative change in σ* for each MPa."),
    "type_i_lobe": Term("Type I lobe"),
    "type_ii_lobe": Term("Type II lobe"),
    "lower_salinity": Term(
        "lower salinity of Type III", SALINITY, label="Lower limit", help="Where Type III begins in Hand's model."
    ),
    "upper_salinity": Term(
        "upper salinity of Type III", SALINITY, label="Upper limit", help="Where Type III ends in Hand's model."
    ),
    "binodal_heights": Term(
        "binodal height", help="The surfactant fraction above which the mixture is one phase at every share of oil."
    ),
    "ift": Term("tension model"),
    "constant_mn_per_m": Term("Huh's constant", "mN/m"),
    "oil_water_mn_per_m": Term("tension without surfactant", "mN/m"),
    "water_mpa_s": Term("of brine", "mPa·s"),
    "oil_mpa_s": Term("of oil", "mPa·s"),
    "reference_temperature_c": Term("reference temperature", "°C"),
    "micelle_constant_ml_per_meq": Term(
        "micelles' exchange constant",
        "mL/meq",
        help="Of sodium and calcium on the micelles. A smaller one binds more calcium.",
    ),
    "temperature_slope_per_k": Term("temperature slope", "1/K"),
    "model": Term(
        "model", help="HLD-NAC needs one scan, and follows changes of recipe. Hand's is what most simulators take."
    ),
    "left_plait_point": Term(
        "left plait point", help="The oil fraction at which the two phases of Type II become alike."
    ),
    "right_plait_point": Term(
        "right plait point", help="The oil fraction at which the two phases of Type I become alike."
    ),
    "c1": Term(
        "c1",
        label="C1",
        help="A constant of the lobe's shape in Khorsandi and Johns's flash. Fit it to a measured binodal.",
    ),
    "c2": Term(
        "c2",
        label="C2",
        help="A constant of the lobe's shape in Khorsandi and Johns's flash. Fit it to a measured binodal.",
    ),
}
OF_LIQUIDS = {
    "tau": Term(
        "τ", label="Interaction τ", help="How unlike molecules attract or repel: the row's component with the column's."
    ),
    "tau_slope_k": Term("slope of τ in 1/T", "K", help="The term in 1/T, about the middle temperature."),
    "tau_curvature": Term("curvature of τ in T"),
    "tau_form": Term("how τ follows temperature"),
    "least_oil_in_oil_phase": Term("least oil in an unmeasured oil phase"),
    "alpha": Term(
        "non-randomness α",
        help="How far each molecule's neighbours differ from the mixture as a whole. 0.2 is usual for two liquids.",
    ),
    "q_prime": Term(
        "q′", label="Residual area q′", help="The area that counts for interactions. It is q for most molecules."
    ),
    "delta": Term("salting-out δ", "kg/mol", help="The surfactant's ln γ gains this times the ionic strength."),
    "gamma_infinity": Term(
        "γ at infinite dilution", help="The activity coefficient of a trace of surfactant in water."
    ),
    "critical_temperature_k": Term("critical temperature", "K", help="In these presets it is fitted, not measured."),
    "critical_pressure_mpa": Term("critical pressure", "MPa", help="In these presets it is fitted, not measured."),
    "oil_water_k_slope": Term(
        "slope of the oil-water k", help="The oil-water k gains this times the feed's mole fraction of oil."
    ),
    "oil_critical_temperature_k_per_wt_pct": Term(
        "rise of the oil's critical temperature with salt",
        "K/wt%",
        help="The oil's critical temperature gains this for each wt% of salt.",
    ),
    "solubility_parameter_sqrt_mpa": Term(
        "solubility parameter", "MPa^½", help="Hildebrand's. Liquids with like values mix."
    ),
    "weighting": Term(
        "weighting",
        help="Papers add up squared differences, which cares little for a trace. The other weighs each by its size.",
    ),
    "smiles": Term("SMILES", help="The molecule's structure as a line of text, such as CCO for ethanol."),
    "inchi": Term("InChI"),
    "cas_number": Term("CAS number"),
    "tables": Term("UNIFAC tables"),
    "weight_shift": Term("shift in the weight", help="What a calibration adds to one table's share of the mean."),
    "symmetric": Term("symmetric correction A"),
    "asymmetric": Term("asymmetric correction B"),
    "ternary": Term("ternary correction C"),
    "rmsd_limit_90": Term(
        "90 % error band",
        help="Nine measured tie lines in ten differ from the predicted one by less than this, as an RMSD.",
    ),
    "conversion_rmsd": Term("RMSD of the conversion", help="How far NRTL's tie lines are from the predicted ones."),
    "mixing": Term("mixing", help="Whether these two form two liquids on their own."),
    "rmsd": Term(
        "RMSD",
        help="The root mean square difference between measured and fitted fractions. Under 0.01 is a good fit.",
    ),
    "diagram_check": Term(
        "check of the diagram",
        help="That every fitted split is stable, and that the model invents no split which the data do not show.",
    ),
    "feed": Term("feed", help="The mixture as a whole, in mole fractions that sum to 1."),
    "phase_search": Term(
        "phase search",
        label="Search",
        help="Global finds the stable liquids. Local follows the oil and water split alone, as some papers do.",
    ),
    "stability": Term(
        "stability", help="Stable: no further liquid would lower the Gibbs energy. Metastable: one would."
    ),
    "basis": Term("basis", label="The fractions are by", help="Needed only if the table's headings do not say."),
    "components": Term("components", help="All the names in order, with + between them."),
    "r": Term("r", label="Volume r", help="The molecule's relative volume in UNIQUAC."),
    "q": Term("q", label="Area q", help="The molecule's relative surface area in UNIQUAC."),
    "k": Term(
        "k", label="Interaction k", help="The correction to the attraction between unlike molecules in Peng-Robinson."
    ),
    "b": Term("b", "kg/mol", label="Ionic term b", help="The surfactant's ln γ gains this times its molality."),
    "limiting_slope": Term("Debye-Hückel slope", help="Water's is 1.167 at 20 °C."),
    "relative_permittivity": Term("relative permittivity", help="The pure liquid's dielectric constant."),
    "molality_mol_per_kg": Term("molality", "mol/kg", help="Moles of this salt in a kilogram of water."),
    "acentric_factor": Term("acentric factor", help="How far the molecule is from a sphere, by its vapour pressure."),
}
