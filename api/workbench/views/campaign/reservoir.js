// The form for the reservoir, the target and the prices, and the request for slugs that comes of it.
import { analysisOf, brineFields } from "../../formulations/brine.js";
import { oilName } from "../../formulations/recipe.js";
import { h } from "../../page/dom.js";
import { disclosure, hint, row, table } from "../../page/parts.js";
import { fieldProblem } from "../../server/calls.js";
import { formatNumber, formatPercent } from "../../words/numbers.js";
import { termOf } from "../../words/terms.js";
import { span } from "./lines.js";

const given = (values) => {
  const entered = Object.values(values ?? {}).filter((value) => value != null);
  return entered.length ? entered : undefined;
};

/** The first scan in each brine, but for the brine that the model has already. */
function scansByBrine({ request, result }) {
  const key = (brine) => JSON.stringify(brine ?? null);
  const isNew = (scan) => scan.brine && key(scan.brine) !== key(result.formulation.brine);
  return request.scans
    .filter(isNew)
    .filter((scan, k, all) => all.findIndex(({ brine }) => key(brine) === key(scan.brine)) === k);
}

/** The least and the greatest dose that the scans had. */
function scannedDoses({ request }, chemical) {
  const doses = request.scans.map(({ wt_pct }) => wt_pct[chemical] ?? 0);
  return { least: Math.min(...doses), greatest: Math.max(...doses) };
}

/** A blank end is the scans'. */
function doseRange(job, chemical, { lower, upper }) {
  const { least, greatest } = scannedDoses(job, chemical);
  return { chemical, lower: lower ?? Math.min(least, upper), upper: upper ?? Math.max(greatest, lower) };
}

export function slugRequest(reservoir, chemicals, job) {
  const { oil, prices, brine: typed, brineOf, doses = {}, ...others } = structuredClone(reservoir);
  const brine = analysisOf(typed) ?? job.request.scans.find(({ name }) => name === brineOf)?.brine;
  if (!given(others.salinity_range) && !brine) {
    throw fieldProblem("salinity_range.0", "Enter the reservoir's salinity, or its brine's analysis.");
  }
  const own = (values) => chemicals.filter((name) => values?.[name] != null);
  return {
    ...others,
    oil: given(oil) && oil,
    brine,
    salinity_range: given(others.salinity_range),
    temperature_range_c: given(others.temperature_range_c),
    oil_fraction_range: given(others.oil_fraction_range),
    prices: own(prices).length ? Object.fromEntries(own(prices).map((name) => [name, prices[name]])) : undefined,
    doses: own(doses)
      .filter((name) => given(doses[name]))
      .map((chemical) => doseRange(job, chemical, doses[chemical])),
  };
}

/** Where each chance holds. `tradeOff` has the ranges that the server took for blanks. */
export function reservoirInOneLine(reservoir, tradeOff, job, scale) {
  const { formulation } = job.result;
  const temperatures = given(reservoir.temperature_range_c) ?? given([formulation.temperature_c]);
  const parts = [
    oilName(given(reservoir.oil) ? reservoir.oil : formulation.oil),
    `${span(tradeOff.salinity_range, scale.text)} ${scale.unit}`,
    temperatures && `${span(temperatures, formatNumber)} °C`,
    `with ${span(tradeOff.oil_fraction_range, formatPercent)} oil`,
    `for a tension under ${formatNumber(tradeOff.target_ift_mn_per_m)} mN/m`,
  ];
  return parts.filter(Boolean).join(", ");
}

export function reservoirFields(form, chemicals, job, scale) {
  const { formulation, campaign } = job.result;
  const brines = Object.fromEntries([
    ["", formulation.brine ? "The scans' brine" : "NaCl"],
    ...scansByBrine(job).map(({ name }) => [name, `That of ${name}`]),
  ]);
  const oils = Object.fromEntries([
    ["", formulation.oil?.name ?? "The scans' oil"],
    ...campaign.oils.filter(({ name }) => name !== formulation.oil?.name).map(({ name }) => [name, name]),
  ]);
  const range = (path, label, { upTo = "the same", ...options }) => [
    form.number(`${path}.0`, { label: `${label} from`, ...options }),
    form.number(`${path}.1`, { label: `${label} to`, ...options, placeholder: upTo }),
  ];
  const oilFractions = range("oil_fraction_range", "Oil fraction", {
    term: "oil_fraction_range",
    ...(formulation.soap
      ? { placeholder: "scans'", upTo: "scans'" }
      : { placeholder: formatNumber(formulation.oil_fraction) }),
  });
  const byChemical = chemicals.map((name) => {
    const cell = (path, label, placeholder) =>
      form.number(path, { kind: "bare", label: `${label} of ${name}`, placeholder });
    const { least, greatest } = scannedDoses(job, name);
    return [
      name,
      cell(["prices", name], "Price", "1"),
      cell(["doses", name, "lower"], "Least dose", formatNumber(least)),
      cell(["doses", name, "upper"], "Greatest dose", formatNumber(greatest)),
    ];
  });
  const usual = row(
    range("salinity_range", "Salinity", { scale, term: "salinity" }),
    range("temperature_range_c", "Temperature", {
      unit: "°C",
      help: "The least and the greatest that the slug will meet.",
      placeholder: formatNumber(formulation.temperature_c),
    }),
    // Soap makes the optimum depend on the oil fraction.
    formulation.soap && oilFractions,
    Object.keys(brines).length > 1 &&
      form.choice("brineOf", brines, {
        label: "Reservoir's brine",
        help: "One of the campaign's brines. For another, enter it under “The brine's analysis”.",
      }),
    form.choice("oil.name", oils, {
      label: "Reservoir's oil",
      help: "One of the campaign's oils. For another, scan it, or enter its EACN under “Live oil and pressure”.",
    }),
    form.number("target_ift_mn_per_m"),
    campaign.aqueous_stability && form.number("injection_salinity", { scale, placeholder: "optional" }),
  );
  const more = h(
    "div.folds",
    disclosure(
      "Prices and doses",
      h(
        "div.editable",
        table("Prices and doses", ["Chemical", termOf("prices"), "Least (wt%)", "Greatest (wt%)"], byChemical),
      ),
      row(form.number("least_surfactant_wt_pct")),
    ),
    !formulation.soap && disclosure("Oil fraction", row(oilFractions)),
    disclosure(
      "Live oil and pressure",
      row(
        ["eacn", "gas_oil_ratio_sm3_per_sm3", "density_g_per_ml", "molar_mass_g_per_mol"].map((name) =>
          form.number(`oil.${name}`),
        ),
        form.number("pressure_mpa"),
      ),
    ),
    disclosure(
      "The brine's analysis",
      hint("For its hardness, in place of any brine chosen above. It also gives the salinity, if that is left blank."),
      brineFields(form, "brine"),
    ),
  );
  return [usual, more];
}
