// Plain facts about a formulation as the API spells it.
import { withoutNulls } from "../server/calls.js";
import { formatNumber, formatPercent } from "../words/numbers.js";
import { USUAL_OIL_FRACTION } from "../words/tables.js";
import { analysisOf, isHard } from "./brine.js";

export const GROUPS = { surfactants: "Surfactant", cosolvents: "Co-solvent" };

const NEARLY_ATMOSPHERIC_MPA = 0.11;

export const chemicalsOf = (formulation) => [...formulation.surfactants, ...(formulation.cosolvents ?? [])];
export const activeDose = ({ wt_pct, active_pct }) => (wt_pct * (active_pct ?? 100)) / 100;
export const isFilledIn = (chemical) => chemical.name != null || chemical.wt_pct != null;

/** Names match as they do on the server, whatever their case, spaces, hyphens and underscores. */
const nameKey = (name) => (name ?? "").toLowerCase().replace(/[\s_-]/g, "");
export const isSameName = (one, other) => nameKey(one) === nameKey(other);

/** A copy without the form's empty rows and sections. */
export function withoutBlanks(typed) {
  const formulation = withoutNulls(typed);
  for (const group of Object.keys(GROUPS)) formulation[group] = (formulation[group] ?? []).filter(isFilledIn);
  for (const part of ["oil", "soap", "effective_salinity"]) {
    if (!Object.keys(formulation[part] ?? {}).length) delete formulation[part];
  }
  if (!formulation.alkali?.salt) delete formulation.alkali;
  return withoutNulls({ ...formulation, brine: analysisOf(formulation.brine) });
}

export const blankFormulation = () => ({ surfactants: [{}, {}], cosolvents: [{}], model: { type: "hld_nac" } });

export const nameAndDose = ({ name, wt_pct, active_pct }) => ({ name, wt_pct, active_pct });

/** The names, doses and conditions, with nothing that was fitted or estimated: the start of a new fit. */
export function recipeOf({
  surfactants,
  cosolvents = [],
  oil,
  oil_fraction,
  concentration_basis,
  temperature_c,
  pressure_mpa,
  brine,
  alkali,
}) {
  const conditions = {
    oil: oil?.name ? { name: oil.name } : oil,
    oil_fraction,
    concentration_basis,
    temperature_c,
    pressure_mpa,
    brine,
    alkali,
  };
  return {
    ...blankFormulation(),
    surfactants: surfactants.map(nameAndDose),
    cosolvents: cosolvents.map(nameAndDose),
    ...conditions,
  };
}

export function oilName(oil) {
  return oil?.name ?? (oil?.eacn == null ? null : `an oil of EACN ${formatNumber(oil.eacn)}`);
}

export const activeDoses = (formulation) =>
  Object.fromEntries(chemicalsOf(formulation).map((each) => [each.name, activeDose(each)]));

/** The state at which a campaign is asked about this formulation. */
export function stateOf(formulation) {
  const { oil, oil_fraction, temperature_c, pressure_mpa, brine, alkali } = formulation;
  return { oil, oil_fraction, temperature_c, pressure_mpa, brine, alkali, wt_pct: activeDoses(formulation) };
}

export const describeDoses = (doses) =>
  Object.entries(doses)
    .map(([name, dose]) => `${formatNumber(dose)} wt% ${name}`)
    .join(" + ");

function brineName({ brine, alkali }) {
  const salts = analysisOf(brine) && (isHard(brine) ? "hard" : "soft");
  if (!alkali?.salt) return `${salts ?? "NaCl"} brine`;
  return alkali.background_salinity ? `${salts ?? "NaCl"} brine and ${alkali.salt}` : `${alkali.salt} brine`;
}

/** "1 wt% A + 2 wt% B in NaCl brine with decane at 55 °C, 50 % oil". For what has no `holds_for` from the server. */
export function describeRecipe(formulation) {
  const { oil, temperature_c, pressure_mpa, concentration_basis } = formulation;
  const gas = oil?.gas_oil_ratio_sm3_per_sm3;
  const parts = [
    describeDoses(activeDoses(formulation)),
    concentration_basis === "total" && "(of oil and brine together)",
    `in ${brineName(formulation)}`,
    oilName(oil) && `with ${oilName(oil)}`,
    gas > 0 && `holding ${formatNumber(gas)} sm³/sm³ of gas`,
    temperature_c != null && `at ${formatNumber(temperature_c)} °C`,
    pressure_mpa > NEARLY_ATMOSPHERIC_MPA && `under ${formatNumber(pressure_mpa)} MPa`,
  ];
  return `${parts.filter(Boolean).join(" ")}, ${formatPercent(formulation.oil_fraction ?? USUAL_OIL_FRACTION)} oil`;
}

/** What an optimum is for. `holdsFor` is the server's words, which a fit of an earlier release lacks. */
export function describeOptimum(formulation, holdsFor) {
  if (!holdsFor) return describeRecipe(formulation);
  const basis = formulation.concentration_basis === "total" ? " (of oil and brine together)" : "";
  return `${describeDoses(activeDoses(formulation))}${basis} in ${holdsFor}`;
}
