// My scan: from a lab's sheet and a list of names and doses to a fitted formulation.
import { fitPanel } from "../../fits/job.js";
import { addDoses, catalogNames, groupAsStated } from "../../formulations/names.js";
import { blankFormulation, GROUPS, withoutBlanks } from "../../formulations/recipe.js";
import { keepAddress } from "../../memory/address.js";
import { loadDraft, saveDraft } from "../../memory/drafts.js";
import { h } from "../../page/dom.js";
import { stack, subheading } from "../../page/parts.js";
import { step } from "../../page/steps.js";
import { withoutNulls } from "../../server/calls.js";
import { takeDrops } from "../../sheets/source.js";
import { storedFitView } from "../history/stored-fit.js";
import { intro } from "../intro.js";
import { offerToWhatIf } from "../what-if/from-fit.js";
import { fitOptions, scanForm } from "./form.js";
import { scanResult } from "./result.js";
import { tubesSource } from "./tubes.js";

const blankDraft = () => ({ sheet: {}, formulation: blankFormulation(), known: {} });

/** Fills in the chemicals and the oil that a sheet names, in place of those that the sheet before it named. */
function takeRecipe(draft, { wt_pct, oil }, ofSheet, groupOf) {
  const { formulation } = draft;
  const before = draft.stated ?? { wt_pct: {} };
  // In a workbook of several oils, the density and acid number are those of the first.
  const crude = ofSheet?.oil?.name === oil ? withoutNulls(ofSheet?.oil ?? {}) : {};
  const groupIn = groupAsStated(ofSheet, groupOf);
  const groups = Object.fromEntries(Object.keys(wt_pct ?? {}).map((name) => [name, groupIn(name)]));
  const stated = { wt_pct: wt_pct ?? {}, groups, oil, crude };
  if (JSON.stringify(stated) === JSON.stringify(before)) return;
  // A chemical that the sheet now gives another role leaves its group too.
  const isGone = ({ name }) =>
    Object.hasOwn(before.wt_pct, name) && (!groups[name] || groups[name] !== before.groups?.[name]);
  for (const group of Object.keys(GROUPS)) {
    formulation[group] = formulation[group].map((each) => (isGone(each) ? {} : each));
  }
  addDoses(formulation, stated.wt_pct, groupIn);
  if (oil || formulation.oil?.name === before.oil) formulation.oil = oil ? { ...crude, name: oil } : undefined;
  draft.stated = stated;
}

export async function scanView({ fit, dataset, state }) {
  let draft = loadDraft("scan") ?? blankDraft();
  if (fit && fit !== draft.fit?.id) return storedFitView(fit);
  if (state?.formulation) draft = { ...blankDraft(), formulation: state.formulation };
  if (dataset) draft = { ...draft, sheet: {}, dataset, name: undefined, fit: undefined };

  const catalog = await catalogNames();
  const tubes = tubesSource(draft, takeFromTubes);
  const form = scanForm(draft, changed);
  const panel = fitPanel({
    label: "Fit",
    draft,
    keep,
    scope: () => element,
    inputs,
    request,
    present: scanResult,
    onFitted(job) {
      offerToWhatIf(job);
      draft.summary = tubes.inOneLine(job);
      foldIfFitted();
    },
  });
  const entries = step(
    "Sheet and recipe",
    h(
      "div.columns.wide-first.parted",
      stack(subheading("1. The tubes"), tubes.element),
      panel.form(subheading("2. What was in them"), form.element),
    ),
  );
  takeDrops(entries.element.querySelector("summary"), tubes.use);

  /** What has led to a fit gives way to it, until it is changed. */
  function foldIfFitted() {
    if (draft.summary && isFitted()) entries.fold(draft.summary);
  }

  function isFitted() {
    return draft.fit?.inputs === JSON.stringify(inputs());
  }

  function keep() {
    saveDraft("scan", draft);
    keepAddress("scan", { fit: draft.fit?.id });
  }

  function changed() {
    keep();
    if (!isFitted()) entries.unfold();
    panel.checkInputs();
  }

  function takeFromTubes(scan, unit, ofSheet) {
    // The last sheet's name does not pass to another.
    if (tubes.title() && draft.title && tubes.title() !== draft.title) delete draft.name;
    draft.title = tubes.title() ?? draft.title;
    if (scan) takeRecipe(draft, scan, ofSheet, catalog.groupOf);
    form.showSheet(scan ?? {}, unit).then(changed);
  }

  function inputs() {
    const { formulation, known, loss, salinity_error_pct, keep_bad_tubes } = draft;
    return [withoutBlanks(formulation), known, loss, salinity_error_pct, keep_bad_tubes, tubes.fingerprint()];
  }

  async function request() {
    const { name, unit, ...source } = await tubes.stored();
    form.dropBlankRows();
    return { type: "salinity_scan", name: draft.name ?? name, ...source, ...fitOptions(draft, unit) };
  }

  const element = h(
    "div.stack.scan",
    intro("scan", "My scan", "Drop a salinity scan. Winsor finds its optimum."),
    entries.element,
    panel.outcome,
    catalog.lists,
  );
  keep();
  await tubes.restore();
  foldIfFitted();
  // A fit that can no longer be shown must not hide the steps, or what went wrong.
  panel.resume().then(() => draft.fit || entries.unfold());
  return element;
}
