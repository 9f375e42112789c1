// Layouts: saying which one a sheet was read with, choosing another, and saving what the user has taught.
import { fill, h } from "../page/dom.js";
import { labelled, select } from "../page/form.js";
import { actions, button, stack } from "../page/parts.js";
import { problemBox } from "../page/problems.js";
import { call } from "../server/calls.js";
import { deleteRecord, ifMatch, listAll, readRecord } from "../server/store.js";
import { termOf } from "../words/terms.js";

export const layoutLine = (name, onRefused) =>
  h(
    "p.hint",
    { role: "status" },
    "Read with the layout ",
    h("b", name),
    ". ",
    button("Read without", onRefused, "link"),
  );

/** `sheet` is the file and query that were read. Only the layout that it was read with is ever replaced. */
export function savingForm({ file, query, reply }, suggestedName, onSaved) {
  const used = reply.report.layout;
  const problems = problemBox();
  const name = h("input", { value: used ?? suggestedName, required: true, maxLength: 200, autocomplete: "off" });
  name.dataset.field = "name";
  name.showValue = () => {};

  async function save() {
    const replace = name.value.trim() === used;
    const asked = new URLSearchParams({ ...query, name: name.value.trim(), replace });
    const headers = replace ? ifMatch(await readRecord("layouts", used)) : {};
    await onSaved((await call({ path: `layouts/teach?${asked}`, file, headers })).name);
  }

  function onsubmit(event) {
    event.preventDefault();
    problems.attempt(save);
  }

  const field = labelled({ label: "For this lab's next file", help: termOf("layout").help }, name);
  return stack(h("form.actions.saving", { onsubmit }, field, h("button.quiet", "Save the layout")), problems.element);
}

/** It stays empty while the server has no layout. `onChosen` gets a name, or "" for none. */
export function layoutChooser(current, onChosen) {
  const element = stack();
  const problems = problemBox();

  async function remove() {
    if (!confirm(`Delete the layout “${current}” for everyone who uses this server?`)) return;
    await deleteRecord("layouts", await readRecord("layouts", current));
    await onChosen("");
  }

  problems.attempt(async () => {
    const names = (await listAll("layouts")).map(({ name }) => name);
    if (!names.length) return;
    const chooser = labelled(termOf("layout"), select([["", "None"], ...names], current ?? "", onChosen));
    fill(element, actions(chooser, current && button("Delete this layout", () => problems.attempt(remove), "link")));
  });
  return stack(element, problems.element);
}
