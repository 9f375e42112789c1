// How a fit reaches this view.
import { knownPart } from "../../fits/evidence.js";
import { loadDraft, saveDraft } from "../../memory/drafts.js";
import { withoutNulls } from "../../server/calls.js";

/** The state in which to ask about a fit's formulation. */
export const stateOfFit = (job) =>
  withoutNulls({ name: job.name, fromFit: job.id, exchange: job.request.exchange, ...knownPart(job) });

/** Makes a new fit what the view opens with, unless that would lose the user's edits to a formulation of their own. */
export function offerToWhatIf(job) {
  const draft = loadDraft("what-if");
  const isEdited = draft?.opened && JSON.stringify(draft.opened) !== JSON.stringify(draft.formulation);
  if (!isEdited || draft.isExample) saveDraft("what-if", stateOfFit(job));
}
