// A question about a sheet, with the means to answer it on the spot.
import { h } from "../page/dom.js";
import { labelled } from "../page/form.js";
import { actions, button, hint, note } from "../page/parts.js";
import { parseNumber } from "../words/numbers.js";
import { plain } from "../words/plain.js";
import { termOf } from "../words/terms.js";
import { columnLabel, unitLabel } from "./columns.js";

function choiceLabel(option, { value, label }) {
  if (option === "salinity_unit") return unitLabel(value);
  if (option !== "columns") return label;
  // Where the doubt is about a column's unit, the label is that unit.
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

function waysToAnswer({ option, choices }, answer) {
  if (choices.length) {
    return actions(
      withLabUnits(choices).map((choice) => button(choiceLabel(option, choice), () => answer(choice.value), "quiet")),
    );
  }
  if (option === "columns") return hint("Say what each column holds under “Reading options”, or correct the sheet.");
  return typedAnswer(option, answer);
}

export function questionBox(question, answer) {
  const title = question.blocking ? "A question about your sheet" : "Is this right?";
  return note([h("b", title), h("p", plain(question.finding)), waysToAnswer(question, answer)], "question");
}
