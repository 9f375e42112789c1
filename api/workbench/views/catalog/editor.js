// The form for one entry of the catalog.
import { FAMILIES } from "../../formulations/chemicals.js";
import { fill, h, refill } from "../../page/dom.js";
import { bindForm } from "../../page/form.js";
import { actions, bullets, button, disclosure, hint, note, row, stack, subheading } from "../../page/parts.js";
import { problemBox } from "../../page/problems.js";
import { onEdit } from "../../page/submitting.js";
import { call } from "../../server/calls.js";
import { curlPanel } from "../../server/curl.js";
import { deleteRecord, recordPath } from "../../server/store.js";
import { termOf } from "../../words/terms.js";
import { KINDS } from "./kinds.js";

/** Edits `draft.entry`. `onStored` is awaited after it was saved or deleted. */
export function entryEditor(draft, keep, onStored) {
  const element = h("section.card", { ariaLabel: "Entry" });
  const problems = problemBox(() => element);
  const outcome = stack();
  const curl = curlPanel();
  onEdit(element, outcome, () => fill(outcome));

  function store(send, done) {
    return problems.attempt(async () => {
      draft.entry = (await send()) ?? undefined;
      keep();
      await onStored();
      draw(note(done, "done"));
    });
  }

  function save(event) {
    event.preventDefault();
    const { kind, entry } = draft;
    const request = entry.id
      ? { path: recordPath(kind, entry.id), method: "PUT", json: entry }
      : { path: kind, json: entry };
    curl.show(request);
    curl.element.hidden = false;
    store(() => call(request), "Saved.");
  }

  function remove() {
    if (confirm(`Delete ${draft.entry.name}?`)) store(() => deleteRecord(draft.kind, draft.entry), "Deleted.");
  }

  function coefficients(form) {
    const known = (draft.entry.partition_coefficients ??= []);
    const edit = (change) => () => {
      change();
      keep();
      draw();
    };
    const rows = known.map(({ source }, k) => {
      const path = `partition_coefficients.${k}`;
      return h(
        "div.chemical",
        row(form.number(`${path}.k_oil`), form.text(`${path}.oil`, { label: "For the oil" })),
        row(
          form.number(`${path}.k_surfactant`),
          form.names(`${path}.surfactants`, { label: "For the surfactants", help: termOf("aliases").help }),
        ),
        source && hint(source),
        actions(
          button(
            "Remove these",
            edit(() => known.splice(k, 1)),
            "link",
          ),
        ),
      );
    });
    return [
      subheading("Partition coefficients"),
      rows,
      actions(
        button(
          "+ Add coefficients",
          edit(() => known.push({})),
          "link",
        ),
      ),
    ];
  }

  function draw(message) {
    fill(outcome, message);
    const { kind, entry } = draft;
    if (!entry) return refill(element, outcome, hint("Choose an entry to see or change it."));
    const form = bindForm(entry, keep);
    const sources = Object.entries(entry.sources ?? {}).map(([name, source]) => `${termOf(name).label}: ${source}`);
    const fields = h(
      "form.stack",
      { onsubmit: save },
      row(
        form.text("name", { kind: "wide" }),
        form.names("aliases", { kind: "wide" }),
        kind === "surfactants" && form.choice("family", FAMILIES),
      ),
      row(KINDS[kind].properties.map((name) => form.number(name))),
      kind === "cosolvents" && coefficients(form),
      form.text("smiles"),
      form.text("notes"),
      actions(h("button.primary", "Save"), entry.id && button("Delete", remove, "quiet")),
      problems.element,
      outcome,
    );
    const origins = sources.length > 0 && disclosure("Where the values come from", bullets(sources));
    return refill(element, h("h2", entry.id ? entry.name : "New entry"), fields, origins, curl.element);
  }

  function open(entry) {
    draft.entry = entry && structuredClone(entry);
    keep();
    draw();
    problems.clear();
    curl.element.hidden = true;
    if (entry) element.querySelector("input").focus();
  }

  curl.element.hidden = true;
  draw();
  return { element, open };
}
