// The chemist's word for each of the API's names. The server makes tables.js from its own glossary.
import { TERMS } from "./tables.js";

export const sentenceCase = (name) => name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");
/** The last of a path's steps that is not an index. */
export const lastName = (steps) => steps.findLast((step) => !/^\d+$/.test(step));

export const termOf = (name) => ({
  name,
  ...(Object.hasOwn(TERMS, name) ? TERMS[name] : { label: sentenceCase(name) }),
});
export const labelWithUnit = ({ label, unit }) => (unit ? `${label} (${unit})` : label);

/** A term as the heading of a column, where its unit has no other place. */
export const heading = (name, unit = termOf(name).unit) => ({
  ...termOf(name),
  label: labelWithUnit({ ...termOf(name), unit }),
});
