// The choice of one system in a file of many. It stays in view, so that another can be tried.
import { h } from "../page/dom.js";
import { labelled, select } from "../page/form.js";
import { note } from "../page/parts.js";
import { counted } from "../words/numbers.js";
import { plain } from "../words/plain.js";

export const isOfSystems = ({ option }) => option === "system";

/** `chosen` is the option `system`, counted from 1. */
export function systemChooser({ systems, questions }, chosen, choose) {
  const asked = questions.find(isOfSystems);
  if (!asked && !chosen) return null;
  const choices = systems.map(({ name, rows }, k) => [String(k + 1), `${k + 1}. ${name} (${counted(rows, "row")})`]);
  const list = select(asked ? [["", "Choose…"], ...choices] : choices, String(chosen ?? ""), choose);
  const field = labelled({ label: "System in the file" }, list);
  return asked ? note([h("b", "A question about your file"), h("p", plain(asked.finding)), field], "question") : field;
}
