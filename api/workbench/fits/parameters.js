// A fit's parameters, each with as much certainty as the data gives it.
import { isEstimated } from "../formulations/chemicals.js";
import { chemicalsOf } from "../formulations/recipe.js";
import { h } from "../page/dom.js";
import { withHelp } from "../page/help.js";
import { figure, hint, subheading, table } from "../page/parts.js";
import { formatEstimate, formatNumber } from "../words/numbers.js";
import { inSentence } from "../words/plain.js";
import { heading, labelWithUnit, sentenceCase, termOf } from "../words/terms.js";

export const SCAN_PARAMETERS = ["optimum_salinity", "optimum_solubilization_ratio", "length_angstrom"];
export const LOSSES = { linear: "Count in full", soft_l1: "Count for less" };

/** Each with the field of a surfactant that holds it. */
export const RELATIVE_PARAMETERS = {
  characteristic_curvature: "characteristic_curvature",
  own_ratio: "optimum_solubilization_ratio",
};

const isSalinity = (name) => /^(soap\.)?\w+_salinity$/.test(name);

/** A name is a term, or one with its subject, such as "eacn.Well 14" or "soap.optimum_salinity". */
export function parameterTerm(name, scale) {
  const [first, ...rest] = name.split(".");
  const subject = rest.join(".");
  const isGroup = ["ratio_slopes", "soap", "ift"].includes(first);
  const term = { ...termOf(isGroup ? subject : first), name, ...(isSalinity(name) && scale && { unit: scale.unit }) };
  if (first === "soap") return { ...term, label: `Soap's ${inSentence(term.label)}` };
  if (first === "binodal_heights" && subject) return { ...term, label: `${term.label} ${Number(subject) + 1}` };
  return isGroup || !subject ? term : { ...term, label: `${term.label} of ${subject}` };
}

/** The texts of its `value` and `interval`. A value that the data does not determine is not shown as a number. */
function describeParameter(name, { value, interval, status, at_least, at_most }, scale) {
  const show = isSalinity(name) && scale ? scale.show : (number) => number;
  if (status === "determined" && interval) return formatEstimate(show(value), interval.map(show));
  if (status === "at_bound") return { value: formatNumber(show(value)), interval: "stopped at its limit" };
  if (at_least != null) return { value: "Unknown", interval: `at least ${formatNumber(show(at_least))}` };
  if (at_most != null) return { value: "Unknown", interval: `at most ${formatNumber(show(at_most))}` };
  return { value: "Unknown", interval: "the data does not determine it" };
}

export const isSettled = ({ parameters }) => Object.values(parameters).every(({ status }) => status === "determined");

const qualified = (term, { holds_for }) => (holds_for ? { ...term, label: `${term.label}, ${holds_for}` } : term);

/** The parameter as the tubes show it. The model's own S* and σ* may leave out soap or calcium. */
export function asInTheTubes(name, { parameters, optimum, campaign }) {
  const shown = optimum?.[name.replace("optimum_", "")];
  if (!shown || !(campaign || parameters[name]?.holds_for)) return parameters[name];
  return { ...shown, status: shown.interval ? "determined" : "undetermined" };
}

export function parameterFigure(name, parameter, scale, remark) {
  const term = qualified(parameterTerm(name, scale), parameter);
  const { value, interval } = describeParameter(name, parameter, scale);
  const detail = parameter.status === "determined" ? [`95 %: ${interval} `, remark] : interval;
  return figure(term, value, { unit: value !== "Unknown" && term.unit, detail });
}

/** A campaign finds only how the surfactants differ, and holds one of them at an arbitrary value. */
function relativeTo(name, parameters, formulation) {
  const [kind] = name.split(".");
  const field = RELATIVE_PARAMETERS[kind];
  const held = field && formulation?.surfactants.find((each) => !parameters[`${kind}.${each.name}`]);
  return held ? `, if that of ${held.name} is ${formatNumber(held[field])}` : "";
}

export function parametersTable(parameters, scale, formulation) {
  const rows = Object.entries(parameters).map(([name, parameter]) => {
    const term = qualified(parameterTerm(name, scale), parameter);
    const { value, interval } = describeParameter(name, parameter, scale);
    return [{ ...term, label: labelWithUnit(term) + relativeTo(name, parameters, formulation) }, value, interval];
  });
  return table("Parameters", ["Parameter", "Value", heading("interval")], rows);
}

function estimateOf(chemical, { property, value, origin }) {
  const { label, unit } = termOf(property);
  const text = `${label} ${value == null ? chemical[property] : formatNumber(value, 4)} ${unit ?? ""}`;
  return h("span.badge.estimate", withHelp({ label: text.trim(), help: `${sentenceCase(origin)}.` }));
}

export function estimatesList(formulation) {
  const lines = chemicalsOf(formulation).map((chemical) => {
    const estimates = (chemical.estimates ?? []).filter((estimate) => isEstimated(chemical, estimate));
    return (
      estimates.length > 0 &&
      h(
        "li",
        h("b", chemical.name),
        estimates.map((each) => estimateOf(chemical, each)),
      )
    );
  });
  if (!lines.some(Boolean)) return null;
  return [
    subheading("Estimated, not measured"),
    hint(
      "S*, σ* and the curves hardly depend on these, but L does. If you know one, enter it under its chemical's “More”.",
    ),
    h("ul.estimates", { ariaLabel: "Estimates" }, lines),
  ];
}
