// The view's address: the example, fit or saved formulation that it started from, and what was changed since.
import { finishedJob } from "../../fits/job.js";
import { damagedLink } from "../../memory/address.js";
import { changesFrom, withChanges } from "../../memory/changes.js";
import { loadDraft } from "../../memory/drafts.js";
import { get } from "../../server/calls.js";
import { recordPath } from "../../server/store.js";
import { EXAMPLES } from "./examples.js";
import { stateOfFit } from "./from-fit.js";
import { openState } from "./state.js";

async function startingState({ example, fit, formulation: savedId, version: savedVersion }) {
  if (fit) return openState(stateOfFit(await finishedJob(fit)));
  if (savedId) {
    // A link names a version, so that it shows the same after someone has edited or deleted the record.
    const record = await get(recordPath("formulations", savedId) + (savedVersion ? `?version=${savedVersion}` : ""));
    const { id, version, name, notes, fit_id, formulation } = record;
    return openState({ name, formulation, notes, fit_id, saved: { id, version, name } });
  }
  if (!Object.hasOwn(EXAMPLES, example)) throw damagedLink();
  return openState(EXAMPLES[example]);
}

function originOf({ saved, fromFit, fit_id, example }) {
  if (saved) return { version: saved.version, formulation: saved.id };
  if (fromFit ?? fit_id) return { fit: fromFit ?? fit_id };
  return example && { example };
}

/** The `state` that the address or the draft gives, and `link()` for its address's parameters at any time. */
export async function openLink({ state: whole, changes, ...named }) {
  const isNamed = changes || named.fit || named.formulation || named.example;
  let start = isNamed ? await startingState(named) : null;
  const state = start ? withChanges(start, changes) : await openState(whole ?? loadDraft("what-if") ?? EXAMPLES.blend);
  let origin = start && originOf(start);

  /** To be called when the state was saved, and so starts from another record. */
  async function findOrigin() {
    const found = originOf(state);
    // A draft can outlive its fit. Its link then holds all of it.
    start = found && (await startingState(found).catch(() => null));
    origin = found;
  }

  if (!start) await findOrigin();
  return { state, findOrigin, link: () => (start ? { ...origin, changes: changesFrom(start, state) } : { state }) };
}
