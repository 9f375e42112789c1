// Saving a formulation under a name, or saving the changes to one that has a name.
import { fill, h } from "../page/dom.js";
import { bindForm } from "../page/form.js";
import { actions, button, note, stack } from "../page/parts.js";
import { problemBox } from "../page/problems.js";
import { formOf, onEdit } from "../page/submitting.js";
import { post } from "../server/calls.js";
import { updateRecord } from "../server/store.js";

/**
 * `content()` gives the formulation, its notes and its `fit_id`.
 * `saved` is the { id, version, name } of its record, if it has one.
 */
export function saveForm({ content, name, saved, onSaved = () => {} }) {
  const entry = { name: saved?.name ?? name };
  const buttons = h("span.actions");
  const outcome = stack();
  const problems = problemBox();

  async function save(send) {
    fill(outcome);
    await problems.attempt(async () => {
      const { formulation, notes, fit_id } = content();
      const record = { name: entry.name, formulation, notes };
      const { id, version, name } = await send({ ...record, fit_id }).catch((refusal) => {
        // Its fit has been deleted since it was opened.
        if (refusal.errors?.some(({ field }) => field === "fit_id")) return send(record);
        throw refusal;
      });
      saved = { id, version, name };
      fill(outcome, note(`Saved as “${name}”. It is in History.`, "done"));
      showButtons();
      onSaved(saved);
    });
  }

  function showButtons() {
    const saveNew = () => save((record) => post("formulations", record));
    const saveChanges = () => save((record) => updateRecord("formulations", { ...saved, ...record }));
    fill(
      buttons,
      saved && button("Save changes", saveChanges, "quiet"),
      button(saved ? "Save as new" : "Save formulation", saveNew, "quiet"),
    );
  }

  showButtons();
  const nameField = bindForm(entry).text("name", { label: "Formulation's name", kind: "wide" });
  const element = formOf(() => buttons.firstChild.click(), actions(nameField, buttons), problems.element, outcome);
  const forget = () => fill(outcome);
  onEdit(element, outcome, forget);
  return { element, forget };
}
