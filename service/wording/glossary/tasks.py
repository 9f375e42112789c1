"""Terms for reading a sheet, fitting it, and choosing a slug."""

from service.wording.glossary.term import SALINITY, Term

OF_SHEETS = {
    "keep_remarked": Term(
        "keep remarked",
        label="Keep tubes with a gel or emulsion",
        help="A tube whose remark speaks of a gel, emulsion, precipitate or leak is otherwise set aside.",
    ),
    "one_scan": Term(
        "one scan",
        label="The file is one scan",
        help="Its blocks and worksheets are otherwise taken as separate scans.",
    ),
    "trust": Term("trust", label="Which to keep", help="Where a pipette's levels and the sheet's own ratios disagree."),
    "system": Term("system", help="One of the mixtures in a file, counted from 1."),
    "keep_hidden": Term(
        "keep hidden", label="Keep hidden rows", help="Rows that are hidden or struck out are otherwise set aside."
    ),
    "stock_salinity": Term(
        "brine stock's salinity", SALINITY, label="Stock brine's salinity", help="Of the brine that was diluted."
    ),
    "overwrite": Term(
        "overwrite", label="Replace existing values", help="Without it, a file that would change an entry is refused."
    ),
    "added_salt": Term("added salt"),
    "tube": Term("tube"),
    "date": Term("date"),
    "scan": Term("scan", label="Scan's name"),
    "temperature": Term("temperature"),
    "pressure": Term("pressure"),
    "water_oil_ratio": Term("water-oil ratio"),
    "dose": Term("dose"),
    "weight": Term("weight", label="Weight in the fit"),
    "remarks": Term("remarks"),
    "oil_solubilized_ml": Term("oil solubilized", "mL"),
    "water_solubilized_ml": Term("water solubilized", "mL"),
    "use": Term("use", label="Use the tube?"),
    "reject": Term("reject", label="Reject the tube?"),
    "result_name": Term("name of each result"),
    "result_unit": Term("unit of each result"),
    "layout": Term("layout", help="What you have said of a lab's sheets. Winsor knows the next one by its headings."),
    "amount": Term("amount", label="Column of doses"),
    "chemical": Term("chemical", label="Column of chemicals"),
    "cosolvent": Term("co-solvent"),
    "other_chemical": Term("other chemical", label="Polymer or other additive"),
    "fixed_salt": Term("salt in every tube"),
    "oil_water_ratio": Term("oil-water ratio"),
    "tube_size": Term("tube size"),
    "aside": Term("aside", label="A note, such as a lot or a stock"),
}
OF_FITS = {
    "salinity_error_pct": Term(
        "error in each tube's salinity", "%", help="How closely each tube's brine was made up, as a standard deviation."
    ),
    "keep_bad_tubes": Term(
        "keep bad tubes", label="Fit every tube", help="A tube far off the others' curves is otherwise left out."
    ),
    "crossing_salinity": Term(
        "S* where the curves cross", SALINITY, help="Read from smooth curves through the two ratios, with no model."
    ),
    "crossing_solubilization_ratio": Term(
        "σ* where the curves cross", "mL/mL", help="Read from smooth curves through the two ratios, with no model."
    ),
    "reference_aad_pct": Term("reference deviation", "%"),
    "hold_out_fraction": Term("share of points held out"),
    "evaluations": Term("trials of the search"),
    "seed": Term("seed of the search"),
    "loss": Term(
        "loss", label="Outlying readings", help="“Count for less” keeps stray readings from pulling the curves."
    ),
    "interval": Term(
        "interval",
        label="95 % interval",
        help="The range that holds the true value in 19 fits out of 20, if the model is right.",
    ),
    "scatter": Term(
        "scatter",
        label="Scatter between scans",
        help="How far a repeated scan's S* lies from the model, as a standard deviation.",
    ),
    "left_out_error": Term(
        "error on a scan left out",
        help="How far the model misses each scan's S* when it is fitted to the others. Expect as much on a new scan.",
    ),
}
OF_SLUGS = {
    "stock_strength": Term(
        "chemical stock's strength", "×", help="How many times stronger the stock is than the tube's aqueous solution."
    ),
    "background_salinity": Term("salinity before the alkali", SALINITY),
    "oil_fraction_range": Term(
        "range of oil fraction",
        help="The oil's share of the liquids that the slug will meet. The worst case counts.",
    ),
    "drive_salinity": Term(
        "drive salinity",
        SALINITY,
        help="For the water that follows the slug: the highest at which it is Type I with a chance of 95 %.",
    ),
    "target_ift_mn_per_m": Term(
        "target tension",
        "mN/m",
        help="The tension has to stay under this at every salinity, temperature and oil fraction of the reservoir.",
    ),
    "injection_salinity": Term(
        "injection salinity",
        help="The slug has to stay clear in this brine. It needs scans with an aqueous stability limit.",
    ),
    "least_surfactant_wt_pct": Term(
        "least surfactant", "wt%", help="In all. Set it to cover what the rock retains, which is not modelled."
    ),
    "prices": Term(
        "prices",
        label="Price per kg",
        help="Of active matter, in any one currency. Give all or none: without prices, each costs 1.",
    ),
    "cost": Term("cost", help="Of the chemicals in 100 kg of slug."),
    "probability": Term(
        "probability",
        label="Chance of success",
        help="That the tension is under the target all over the reservoir, and that the slug is clear.",
    ),
    "probability_lost": Term(
        "chance that it costs", help="What the chance would gain if a measurement confirmed what is assumed."
    ),
}
