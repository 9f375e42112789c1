// Reads a sheet on the server, shows how it was read, and takes the answers to its questions.
import { loadFile, saveFile } from "../memory/drafts.js";
import { fill, h, refill } from "../page/dom.js";
import { follow } from "../page/follow.js";
import { bindForm, setAt } from "../page/form.js";
import { actions, button, disclosure, hint, stack } from "../page/parts.js";
import { problemBox } from "../page/problems.js";
import { warnings } from "../page/warnings.js";
import { call } from "../server/calls.js";
import { SCAN_MEANINGS } from "../words/tables.js";
import { isWorthAsking } from "./cells.js";
import { markedSheet } from "./grid.js";
import { layoutChooser, layoutLine, savingForm } from "./layouts.js";
import { questionBox } from "./questions.js";
import { dropZone, pasteBox, PASTED_NAME, takeDrops } from "./source.js";
import { isOfSystems, systemChooser } from "./systems.js";

// The options that say what a text or a place in the sheet means.
const TEACHING = ["columns", "labels", "rows", "words"];
const MOST_QUESTIONS = 2;

export const SCAN_SHEET = {
  path: "datasets/preview",
  ...SCAN_MEANINGS,
  options: (form) => [
    form.tick("keep_remarked"),
    form.tick("keep_hidden"),
    form.tick("one_scan"),
    form.number("aqueous_volume_ml"),
  ],
};

/** The formulation that a sheet states. Where it gives only some chemicals' roles, those. */
export function statedIn({ formulation, report }) {
  const named = (role) => report.labels.filter(({ read_as }) => read_as === role).map(({ label }) => ({ name: label }));
  return formulation ?? { surfactants: named("surfactant"), cosolvents: named("cosolvent") };
}

/** The name of a file, as a name for what comes of it. */
export const titleOf = (file) => file.name.replace(/\.\w+$/, "").slice(0, 100) || "Sheet";

/**
 * `kind` has the `path` to send the file to, any fixed `query`, the `fields` that a column can be, and a form of `options`.
 * If it has labelled values, it has the `labels` and `values` that a cell can be, and `columnUnits` and `labelUnits`.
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
  const hasLayouts = kind.path === SCAN_SHEET.path;
  let file = null;
  let latest = Promise.resolve();
  // Halfway through being taught, a sheet may be refused. It then stays on the page as it was last read.
  let report = null;
  let isRefused = false;

  const teacher = { kind, teach, taught: (option, key) => memory[option]?.[key], isStale: () => isRefused };
  const taughtOptions = () => TEACHING.filter((option) => Object.keys(memory[option] ?? {}).length);

  function query() {
    const taught = taughtOptions().map((option) => [option, JSON.stringify(memory[option])]);
    return { ...kind.query?.(), ...memory.options, ...Object.fromEntries(taught) };
  }

  const refresh = follow([reading], async () => {
    let sheet = null;
    const sent = file && { file, query: query() };
    const isFile = Boolean(sent) && sent.file.name !== PASTED_NAME;
    fill(title, isFile && [h("b", sent.file.name), button("Remove", clear, "link")]);
    isRefused = !(await problems.attempt(async () => {
      if (!sent) return;
      const path = `${kind.path}?${new URLSearchParams({ ...sent.query, on_question: "report" })}`;
      sheet = { ...sent, reply: await call({ path, file: sent.file }) };
      if (sent.file === file) report = sheet.reply.report;
    }));
    sources.hidden = isFile && Boolean(report);
    keepingPlace(() => refill(reading, report && account(sheet), sent && undoButton()));
    await onRead(sheet);
    return true;
  });
  const read = () => (latest = refresh());

  function keepingPlace(draw) {
    const { scrollTop = 0, scrollLeft = 0 } = reading.querySelector(".scroll") ?? {};
    const name = document.activeElement?.matches(".menu") && document.activeElement.ariaLabel;
    draw();
    reading.querySelector(".scroll")?.scrollTo(scrollLeft, scrollTop);
    [...reading.querySelectorAll(".menu")].find((menu) => menu.ariaLabel === name)?.focus({ preventScroll: true });
  }

  /** An answer with no `value` is taken back. */
  function teach(answers) {
    for (const { option, key, value } of answers) setAt(memory, [option, key], value);
    memory.isSaved = false;
    return read();
  }

  function answer({ option, column }, value) {
    if (TEACHING.includes(option)) return teach([{ option, key: column, value }]);
    memory.options[option] = value;
    return read();
  }

  function forgetAnswers() {
    for (const option of [...TEACHING, "options"]) memory[option] = {};
    return read();
  }

  function undoButton() {
    const hasAnswers = taughtOptions().length > 0 || Object.keys(memory.options).length > 0;
    return hasAnswers && actions(button("Undo my answers", forgetAnswers, "link"));
  }

  function useLayout(name) {
    setAt(memory, "options.layout", name || undefined);
    setAt(memory, "options.recognise_layout", name ? undefined : false);
    return read();
  }

  function onSaved(name) {
    memory.isSaved = true;
    return useLayout(name);
  }

  /** `sheet` is null if the file was refused. */
  function account(sheet) {
    // Questions that wait their turn are among the warnings meanwhile.
    const asked = report.questions.filter(isWorthAsking).slice(0, MOST_QUESTIONS);
    const isShown = ({ code, message }) => code === "layout_used" || asked.some((each) => each.message === message);
    // A question's message goes on to tell a program what to send.
    const findingOf = ({ message }) => report.questions.find((each) => each.message === message)?.finding || message;
    const remarks = report.warnings
      .filter((each) => !isShown(each))
      .map((each) => ({ ...each, message: findingOf(each) }));
    const canSave = hasLayouts && sheet?.reply.data && taughtOptions().length > 0 && !memory.isSaved;
    return [
      report.layout && layoutLine(report.layout, () => useLayout("")),
      systemChooser(report, memory.options.system, (number) => answer({ option: "system" }, number)),
      sheet && asked.map((each) => !isOfSystems(each) && questionBox(each, (value) => answer(each, value))),
      sheet?.reply.data?.doi && hint(`From doi:${sheet.reply.data.doi}`),
      markedSheet(report, teacher),
      canSave && savingForm(sheet, titleOf(sheet.file), onSaved),
      sheet?.reply.data !== null && !isRefused && warnings(remarks),
      report.format !== "thermoml" &&
        disclosure(
          "Reading options",
          kind.options(bindForm(memory.options, read)),
          hasLayouts && layoutChooser(report.layout, useLayout),
        ),
    ];
  }

  // An answer holds only for the file that it was given for.
  function use(chosen) {
    file = chosen;
    report = null;
    fill(reading);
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
    element: takeDrops(stack(sources, title, problems.element, reading), use),
    use,
    paste,
    clear,
    restore,
    read,
    settled: () => latest,
  };
}
