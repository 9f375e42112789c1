// Running a fit: its button, its progress, and a result that says when its inputs have moved on.
import { fill, h } from "../page/dom.js";
import { markAs } from "../page/follow.js";
import { actions, button, note, stack } from "../page/parts.js";
import { problemBox } from "../page/problems.js";
import { formOf } from "../page/submitting.js";
import { call, get, post } from "../server/calls.js";
import { recordPath } from "../server/store.js";
import { OF_THE_POST } from "../words/tables.js";

const NOT_FOUND = 404;

export const isRunning = (job) => ["queued", "running"].includes(job.status);

export const placeInQueue = (position) => (position === 1 ? "Next in the queue" : `Number ${position} in the queue`);

/** The job once it has succeeded. Otherwise it throws. */
export async function finishedJob(id, onProgress = () => {}) {
  let job = await get(recordPath("fits", id));
  while (isRunning(job)) {
    onProgress(job.progress, job.queue_position);
    job = await get(`${recordPath("fits", id)}?wait_s=1`);
  }
  if (job.status !== "succeeded") throw new Error(job.error ?? "The fit was cancelled.");
  return job;
}

/**
 * `request()` makes the fit's request and `present(job)` its result. `inputs()` is all that the request depends on.
 * The job's id and inputs go into `draft.fit` for `keep()` to save, so that `resume()` finds the fit after a reload.
 * `form(...fields)` is the fields and then the `controls`, where Enter starts the fit.
 */
export function fitPanel({ label, draft, keep, scope, inputs, request, present, onFitted }) {
  const notice = stack();
  const remarks = stack();
  const result = stack();
  const problems = problemBox(scope);
  const outcome = h("div.stack", { tabIndex: -1 }, notice, remarks, result);
  const progress = h("progress", { ariaLabel: "Fitting" });
  const place = h("small");
  const stop = () => call({ path: `${recordPath("fits", draft.fit.id)}/cancel`, method: "POST" }).catch(() => {});
  const start = button(label, run);
  const cancel = button("Cancel", stop, "quiet");
  const controls = stack(actions(start, progress, cancel, place), problems.element);
  let triedInputs = null;

  function showBusy(isBusy) {
    start.disabled = isBusy;
    cancel.hidden = !isBusy;
    progress.hidden = !isBusy;
    place.textContent = "";
    progress.removeAttribute("value");
  }

  function showProgress(share, position) {
    if (share) progress.value = share;
    place.textContent = position ? placeInQueue(position) : "";
  }

  async function whileBusy(task) {
    showBusy(true);
    const succeeded = await problems.attempt(task);
    triedInputs = JSON.stringify(inputs());
    showBusy(false);
    checkInputs();
    return succeeded;
  }

  async function showResult() {
    const job = await finishedJob(draft.fit.id, showProgress);
    fill(result, await present(job));
    return job;
  }

  async function run() {
    const succeeded = await whileBusy(async () => {
      [notice, remarks, result].forEach((part) => fill(part));
      delete draft.fit;
      const json = await request();
      const fittedInputs = JSON.stringify(inputs());
      const job = await post("fits", json);
      draft.fit = { id: job.id, inputs: fittedInputs };
      keep();
      const ofThePost = job.warnings.filter(({ code }) => OF_THE_POST.includes(code));
      fill(
        remarks,
        ofThePost.map(({ message }) => note(message, "info")),
      );
      const fitted = await showResult();
      onFitted?.(fitted);
    });
    keep();
    if (!succeeded) return;
    outcome.focus({ preventScroll: true });
    outcome.scrollIntoView({ block: "start" });
  }

  async function resume() {
    if (!draft.fit) return;
    await whileBusy(() =>
      showResult().catch((error) => {
        // It was deleted from the history.
        if (error.status !== NOT_FOUND) throw error;
        delete draft.fit;
        keep();
      }),
    );
  }

  function checkInputs() {
    const current = JSON.stringify(inputs());
    if (current !== triedInputs) problems.expire();
    const hasMoved = result.hasChildNodes() && draft.fit?.inputs !== current;
    markAs(hasMoved ? "outdated" : "current", result);
    fill(notice, hasMoved && note(`The result below is for what you entered before. Press “${label}” to renew it.`));
  }

  showBusy(false);
  return {
    controls,
    form: (...fields) => formOf(() => start.click(), fields, controls),
    outcome,
    run,
    resume,
    checkInputs,
  };
}
