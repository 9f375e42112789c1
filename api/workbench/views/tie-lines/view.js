// Tie lines: from a journal's table to a diagram and parameters, and the liquids that any parameters predict.
import { fitPanel } from "../../fits/job.js";
import { keepAddress } from "../../memory/address.js";
import { loadDraft, saveDraft } from "../../memory/drafts.js";
import { h } from "../../page/dom.js";
import { stack, subheading } from "../../page/parts.js";
import { step } from "../../page/steps.js";
import { storedFitView } from "../history/stored-fit.js";
import { intro } from "../intro.js";
import { fitForm, modelInRequest } from "./model.js";
import { tieLineResult } from "./result.js";
import { systemExplorer } from "./systems.js";
import { tieLineTable } from "./table.js";

/** Someone else's link leaves the user's own draft alone. */
async function linkedFitView(fit, linked) {
  const stored = await storedFitView(fit);
  if (!linked.system) return stored;
  const explorer = await systemExplorer({}, () => keepAddress("tie-lines", { fit, ...explorer.link() }), linked);
  return stack(stored, explorer.element);
}

export async function tieLinesView({ fit, dataset, ...linked }) {
  let draft = loadDraft("tie-lines") ?? { sheet: {}, options: {} };
  if (fit && fit !== draft.fit?.id) return linkedFitView(fit, linked);
  if (dataset) draft = { ...draft, sheet: {}, dataset, fit: undefined };

  const form = fitForm(draft.options, changed);
  const table = tieLineTable(draft, (data) => {
    fitting.hidden = !data;
    if (data) form.draw(data);
    changed();
  });
  const panel = fitPanel({
    label: "Fit",
    draft,
    keep,
    scope: () => fitting,
    inputs,
    request,
    present,
    onFitted: foldIfFitted,
  });
  const fitting = stack(panel.form(subheading("2. The model"), form.element), table.picture);
  const entries = step(
    "Entered",
    h("div.columns.wide-first.parted.shrinks", stack(subheading("1. The table"), table.element), fitting),
  );
  const explorer = await systemExplorer(draft, keep, linked);

  function keep() {
    saveDraft("tie-lines", draft);
    keepAddress("tie-lines", { fit: draft.fit?.id, ...explorer.link() });
  }

  function changed() {
    keep();
    if (!isFitted()) entries.unfold();
    panel.checkInputs();
  }

  function isFitted() {
    return draft.fit?.inputs === JSON.stringify(inputs());
  }

  /** What has led to a fit gives way to it, until it is changed. */
  function foldIfFitted() {
    if (isFitted()) entries.fold(table.inOneLine());
  }

  function inputs() {
    return table.data() && [table.data(), modelInRequest(draft.options, table.data())];
  }

  async function request() {
    const { id, name, data } = await table.stored();
    return {
      type: "tie_lines",
      name: draft.options.name ?? name,
      dataset_id: id,
      ...modelInRequest(draft.options, data),
    };
  }

  function present(job) {
    return tieLineResult(job, { explore: explorer.openAndShow });
  }

  await table.restore();
  foldIfFitted();
  // A fit that can no longer be shown must not hide the steps, or what went wrong.
  panel.resume().then(() => panel.outcome.querySelector(".card") || entries.unfold());
  return h(
    "div.stack.scan",
    intro("tie-lines", "Tie lines", "Paste a table as it was printed. Winsor fits it and draws its diagram."),
    entries.element,
    panel.outcome,
    explorer.element,
  );
}
