// The form for the reservoir, the target and the prices, and the request for slugs that comes of it.
import { analysisOf, brineFields } from "../../formulations/brine.js";
import { h } from "../../page/dom.js";
import { disclosure, hint, row, table } from "../../page/parts.js";
import { fieldProblem } from "../../server/calls.js";
import { formatNumber } from "../../words/numbers.js";
import { termOf } from "../../words/terms.js";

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
      .map((chemical) => ({ chemical, ...doses[chemical] })),
  };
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
  const byChemical = chemicals.map((name) => {
    const cell = (path, label, placeholder) =>
      form.number(path, { kind: "bare", label: `${label} of ${name}`, placeholder });
    return [
      name,
      cell(["prices", name], "Price", "1"),
      cell(["doses", name, "lower"], "Least dose", "scans'"),
      cell(["doses", name, "upper"], "Greatest dose", "scans'"),
    ];
  });
  return [
    row(
      range("salinity_range", "Salinity", { scale, term: "salinity" }),
      range("temperature_range_c", "Temperature", {
        unit: "°C",
        help: "The least and the greatest that the slug will meet.",
        placeholder: formatNumber(formulation.temperature_c),
      }),
      range("oil_fraction_range", "Oil fraction", {
        term: "oil_fraction_range",
        ...(formulation.soap
          ? { placeholder: "scans'", upTo: "scans'" }
          : { placeholder: formatNumber(formulation.oil_fraction) }),
      }),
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
    ),
    disclosure(
      "Prices and doses",
      h(
        "div.editable",
        table("Prices and doses", ["Chemical", termOf("prices"), "Least (wt%)", "Greatest (wt%)"], byChemical),
      ),
      row(form.number("least_surfactant_wt_pct")),
    ),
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
  ];
}
