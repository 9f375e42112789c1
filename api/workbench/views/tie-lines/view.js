// Tie lines: from a journal's table to a diagram and parameters, and the liquids that any parameters predict.
import { fitPanel } from "../../fits/job.js";
import { keepAddress } from "../../memory/address.js";
import { loadDraft, saveDraft } from "../../memory/drafts.js";
import { h } from "../../page/dom.js";
import { card, stack } from "../../page/parts.js";
import { storedFitView } from "../history/stored-fit.js";
import { intro } from "../intro.js";
import { fitForm, modelInRequest } from "./model.js";
import { tieLineResult } from "./result.js";
import { systemExplorer } from "./systems.js";
import { tieLineTable } from "./table.js";

export async function tieLinesView({ fit, dataset, state, ...linked }) {
  let draft = loadDraft("tie-lines") ?? { sheet: {}, options: {} };
  if (fit && fit !== draft.fit?.id) return storedFitView(fit);
  if (dataset) draft = { ...draft, sheet: {}, dataset, fit: undefined };
  if (state) draft.system = state;

  const form = fitForm(draft.options, changed);
  const table = tieLineTable(draft, (data) => {
    fitting.hidden = !data;
    if (data) form.draw(data);
    changed();
  });
  const panel = fitPanel({ label: "Fit", draft, keep, scope: () => fitting, inputs, request, present });
  const fitting = card("2. The model", form.element, panel.controls, table.picture);
  const explorer = await systemExplorer(draft, keep, linked);

  function keep() {
    saveDraft("tie-lines", draft);
    keepAddress("tie-lines", { fit: draft.fit?.id, ...explorer.link() });
  }

  function changed() {
    keep();
    panel.checkInputs();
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
  panel.resume();
  return stack(
    intro(
      "tie-lines",
      "Tie lines",
      "Paste a table of liquid-liquid equilibria as it was printed. Winsor fits it, draws its diagram and writes out the parameters.",
    ),
    h("div.columns.wide-first.shrinks", card("1. The table", table.element), fitting),
    panel.outcome,
    explorer.element,
  );
}
