// The server's warnings, by their levels. Doubts are shown at once, and the rest are one press away.
import { plain } from "../words/plain.js";
import { LEVELS } from "../words/tables.js";
import { h } from "./dom.js";
import { bullets, disclosure, note } from "./parts.js";

/** `except` has the codes that the page shows in another way. */
export function warnings(list, { except = [] } = {}) {
  const wanted = list.filter(({ code }) => !except.includes(code));
  const at = (level) => [...new Set(wanted.filter((each) => each.level === level).map((each) => plain(each.message)))];
  const [doubts, assumptions, notes] = [at("doubt"), at("assumption"), at("note")];
  return [
    doubts.length > 0 && note(doubts.map((message) => h("p", message))),
    assumptions.length > 0 && disclosure(`${LEVELS.assumption} (${assumptions.length})`, bullets(assumptions)),
    notes.length > 0 && disclosure(LEVELS.note, bullets(notes)),
  ];
}
