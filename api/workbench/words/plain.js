// The API's names, looked up word by word in the glossary. Nothing here depends on how a message is worded.
import { CHOICES, TERMS } from "./tables.js";
import { lastName } from "./terms.js";

// Either a name in quotes, which is the user's own and stays as it is, or a field's name or path.
const QUOTED_OR_NAME = /(?<!\w)'[^']*'(?!\w)|"[^"]*"|“[^”]*”|\b[a-z][a-z0-9]*(?:[_.][a-z0-9]+)*\b/g;

/** "Optimum ratio" becomes "optimum ratio", but "EACN" and "Cc" stay. */
export const inSentence = (label) => (/^[A-Z][a-z-]{2}/.test(label) ? label[0].toLowerCase() + label.slice(1) : label);

function inWords(name, place, text) {
  const isName = name.includes("_") || name.startsWith("formulation.") || name === "eacn";
  if (!isName || /^['"“]/.test(name)) return name;
  // After a number, `wt_pct` is a unit and not a dose.
  if (Object.hasOwn(CHOICES, name) && /\d $/.test(text.slice(0, place))) return CHOICES[name];
  const last = lastName(name.split("."));
  if (Object.hasOwn(TERMS, last)) return inSentence(TERMS[last].label);
  return Object.hasOwn(CHOICES, last) ? CHOICES[last] : last.replaceAll("_", " ");
}

export function plain(message) {
  const text = message.replace(QUOTED_OR_NAME, inWords);
  return text.charAt(0).toUpperCase() + text.slice(1);
}
