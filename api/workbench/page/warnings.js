// The server's warnings, by their levels. Doubts are shown at once, and the rest are one press away.
import { plain } from "../words/plain.js";
import { LEVELS } from "../words/tables.js";
import { doubtsBox } from "./doubts.js";
import { bullets, disclosure } from "./parts.js";

const atLevel = (level, list, except = []) =>
  list.filter((each) => each.level === level && !except.includes(each.code));
const messagesOf = (list) => [...new Set(list.map(({ message }) => plain(message)))];

/**
 * Put it under a card's figures. `except` has the codes that the page shows in another way.
 * `remedies` maps a code to the view's own { label, action }, for what no input on the page can do.
 * A doubt stays here if the card has no figure for its `field`, or if that is null.
 */
export const doubtList = (list, { except, remedies } = {}) => doubtsBox(atLevel("doubt", list, except), remedies);

/** Folded to their count. */
export function assumptionList(list, { except } = {}) {
  const messages = messagesOf(atLevel("assumption", list, except));
  return messages.length > 0 && disclosure(`${LEVELS.assumption} (${messages.length})`, bullets(messages));
}

/** Not folded, for a view to put among its own details. */
export function noteList(list, { except } = {}) {
  const messages = messagesOf(atLevel("note", list, except));
  return messages.length > 0 && bullets(messages);
}

/** All three, for a result that has no details of its own. */
export function warnings(list, options) {
  const notes = noteList(list, options);
  return [doubtList(list, options), assumptionList(list, options), notes && disclosure(LEVELS.note, notes)];
}
