// Reads a sheet on the server, shows how it was read, and takes the answers to its questions.
import { loadFile, saveFile } from "../memory/drafts.js";
import { fill, h, refill } from "../page/dom.js";
import { follow } from "../page/follow.js";
import { bindForm } from "../page/form.js";
import { actions, button, disclosure, hint, stack } from "../page/parts.js";
import { problemBox } from "../page/problems.js";
import { warnings } from "../page/warnings.js";
import { call } from "../server/calls.js";
import { SCAN_COLUMNS } from "../words/tables.js";
import { columnsTable } from "./columns.js";
import { markedSheet } from "./grid.js";
import { questionBox } from "./questions.js";
import { dropZone, pasteBox, PASTED_NAME } from "./source.js";
import { isOfSystems, systemChooser } from "./systems.js";

export const SCAN_SHEET = {
  path: "datasets/preview",
  fields: SCAN_COLUMNS,
  options: (form) => [
    form.tick("keep_remarked"),
    form.tick("keep_hidden"),
    form.tick("one_scan"),
    form.number("aqueous_volume_ml"),
  ],
};

/** The name of a file, as a name for what comes of it. */
export const titleOf = (file) => file.name.replace(/\.\w+$/, "").slice(0, 100) || "Sheet";

/**
 * `kind` has the `path` to send the file to, any fixed `query`, the `fields` that a column can be, and a form of `options`.
 * `memory` is the part of a draft that keeps the answers, and the file is kept as `keptAs`, if that is given.
 * `onRead` gets { file, query, reply }, or null when there is no file or it was refused.
 */
export function sheetReader({
  kind,
  prompt,
  pasteField = { label: "Cells, with their headings" },
  pasteFirst,
  waitsForButton,
  memory,
  keptAs,
  onRead,
}) {
  const title = h("div.actions.file");
  const reading = stack();
  const problems = problemBox(() => reading);
  const pasted = pasteBox(pasteField, use, waitsForButton);
  const sources = pasteFirst
    ? stack(pasted.element, disclosure("Or use a file", dropZone(prompt, use)))
    : stack(dropZone(prompt, use), disclosure("Or paste the cells", pasted.element));
  let file = null;
  let latest = Promise.resolve();

  function query() {
    const { options, columns } = memory;
    const mapping = Object.keys(columns).length ? { columns: JSON.stringify(columns) } : {};
    return { ...kind.query?.(), ...options, ...mapping };
  }

  const refresh = follow([reading], async () => {
    let sheet = null;
    const sent = file && { file, query: query() };
    fill(title, sent && sent.file.name !== PASTED_NAME && [h("b", sent.file.name), button("Remove", clear, "link")]);
    await problems.attempt(async () => {
      if (!sent) return;
      const path = `${kind.path}?${new URLSearchParams({ ...sent.query, on_question: "report" })}`;
      sheet = { ...sent, reply: await call({ path, file: sent.file }) };
    });
    refill(reading, sheet ? account(sheet.reply) : sent && undoButton());
    await onRead(sheet);
    return true;
  });
  const read = () => (latest = refresh());

  function answer({ option, column }, value) {
    if (option === "columns") memory.columns[column] = value;
    else memory.options[option] = value;
    read();
  }

  function forgetAnswers() {
    Object.assign(memory, { options: {}, columns: {} });
    return read();
  }

  function undoButton() {
    const hasAnswers = Object.keys({ ...memory.options, ...memory.columns }).length > 0;
    return hasAnswers && actions(button("Undo my answers", forgetAnswers, "link"));
  }

  function account({ report, data }) {
    const asked = report.questions.map(({ message }) => message);
    const remap = (column, field) => answer({ option: "columns", column }, field);
    return [
      systemChooser(report, memory.options.system, (number) => answer({ option: "system" }, number)),
      report.questions
        .filter((question) => !isOfSystems(question))
        .map((question) => questionBox(question, (value) => answer(question, value))),
      data?.doi && hint(`From doi:${data.doi}`),
      markedSheet(report),
      warnings(report.warnings.filter(({ message }) => !asked.includes(message))),
      report.format !== "thermoml" &&
        disclosure(
          "Reading options",
          kind.options(bindForm(memory.options, read)),
          report.columns.length > 0 && columnsTable(report.columns, kind.fields, remap),
        ),
      undoButton(),
    ];
  }

  // An answer holds only for the file that it was given for.
  function use(chosen) {
    file = chosen;
    memory.hasFile = Boolean(file);
    if (file && keptAs) saveFile(keptAs, file);
    if (file?.name !== PASTED_NAME) pasted.show("");
    return forgetAnswers();
  }

  const clear = () => use(null);

  async function restore() {
    file = memory.hasFile ? await loadFile(keptAs) : null;
    if (file?.name === PASTED_NAME) pasted.show(await file.text());
    if (file) await read();
  }

  async function paste(text) {
    pasted.show(text);
    await use(new File([text], PASTED_NAME));
  }

  return {
    element: stack(sources, title, problems.element, reading),
    use,
    paste,
    clear,
    restore,
    read,
    settled: () => latest,
  };
}
