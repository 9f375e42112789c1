// The words for what a column or a label can mean.
import { IONS } from "../formulations/brine.js";
import { CHOICES } from "../words/tables.js";
import { termOf } from "../words/terms.js";

export const ION = "ion.";
const DEGREES = { C: "°C", F: "°F" };

export const unitLabel = (unit) => [CHOICES, DEGREES].find((words) => Object.hasOwn(words, unit))?.[unit] ?? unit;

/** For a field or "field:unit". A tie line's field is a liquid and a component, as in "extract.2". */
export function columnLabel(choice) {
  if (choice === "ignore") return "Not used";
  const [field, unit] = choice.split(":");
  const ion = field.startsWith(ION) && field.slice(ION.length);
  const label = ion ? (IONS[ion] ?? ion) : termOf(field).label.replace(".", ", component ");
  return unit ? `${label} in ${unitLabel(unit)}` : label;
}
