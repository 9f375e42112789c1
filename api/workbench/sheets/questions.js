// A question about a sheet, with the means to answer it on the spot.
import { h } from "../page/dom.js";
import { labelled, select } from "../page/form.js";
import { actions, button, note } from "../page/parts.js";
import { parseNumber } from "../words/numbers.js";
import { plain } from "../words/plain.js";
import { termOf } from "../words/terms.js";
import { columnLabel, unitLabel } from "./columns.js";

const MOST_BUTTONS = 7;

function choiceLabel(option, { value, label }) {
  if (option === "salinity_unit") return unitLabel(value);
  if (!["columns", "labels"].includes(option)) return label;
  // Where the doubt is about a unit, the label is that unit.
  if (value.endsWith(`:${label}`)) return unitLabel(label);
  return label === value.replaceAll("_", " ") ? columnLabel(value) : label;
}

function typedAnswer(option, answer) {
  const input = h("input", { required: true, autocomplete: "off" });
  function onsubmit(event) {
    event.preventDefault();
    const number = parseNumber(input.value);
    answer(Number.isNaN(number) ? input.value.trim() : number);
  }
  return h("form.actions", { onsubmit }, labelled(termOf(option), input), h("button.primary", "Answer"));
}

/** The server offers its own units for a salinity, and also reads these two that labs use. */
function withLabUnits(choices) {
  const place = choices.findIndex(({ value }) => value === "salinity:meq_per_ml");
  const more = ["g/L", "g/kg"].map((unit) => ({ value: `salinity:${unit}`, label: unit }));
  return place < 0 ? choices : choices.toSpliced(place, 0, ...more);
}

/** The likeliest choices are buttons. Any more are in a menu. */
function choicesOf({ option, choices }, answer) {
  const all = withLabUnits(choices).map((choice) => [choice.value, choiceLabel(option, choice)]);
  const count = all.length <= MOST_BUTTONS ? all.length : MOST_BUTTONS - 2;
  const rest = select([["", "Other…"], ...all.slice(count)], "", answer);
  return actions(
    all.slice(0, count).map(([value, label]) => button(label, () => answer(value), "quiet")),
    count < all.length && labelled({ label: "Other answers" }, rest, "bare"),
  );
}

export function questionBox(question, answer) {
  const { option, choices, blocking, finding } = question;
  const aside = choices.length ? "Is this right?" : "Do you know this?";
  const title = h("b", blocking ? "A question about your sheet" : aside);
  if (option === "columns" && !choices.length) {
    // The headings that the finding goes on to list are on the screen.
    const [lack] = plain(finding).split(/(?<=\.) /);
    return note([title, h("p", `${lack} Point at each heading that matters, and say what it holds.`)], "question");
  }
  const ways = choices.length ? choicesOf(question, answer) : typedAnswer(option, answer);
  return note([title, h("p", plain(finding)), ways], "question");
}
