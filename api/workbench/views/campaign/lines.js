// The lines to which the campaign's finished steps fold.
import { groupsOf } from "../../page/doubts.js";
import { badge } from "../../page/parts.js";
import { counted } from "../../words/numbers.js";

/** "36,000 to 39,000", or one number where both ends are the same. */
export const span = (ends, text) => [...new Set(ends.map((end) => text(end)))].join(" to ");

/** Doubts are folded away with their step, so its line says how many kinds there are. */
export function doubtCount(warnings) {
  const { length } = groupsOf(warnings.filter(({ level }) => level === "doubt"));
  return length > 0 && [" ", badge(counted(length, "doubt"))];
}
