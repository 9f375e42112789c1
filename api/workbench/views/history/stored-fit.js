// A fit from the history or from a link. It leaves the user's own drafts alone.
import { finishedJob, isRunning, placeInQueue } from "../../fits/job.js";
import { parametersTable } from "../../fits/parameters.js";
import { reportActions } from "../../fits/report.js";
import { addressOf, goTo, keepAddress, readAddress } from "../../memory/address.js";
import { loadDraft } from "../../memory/drafts.js";
import { fill, h } from "../../page/dom.js";
import { actions, button, card, link, note, stack } from "../../page/parts.js";
import { warnings } from "../../page/warnings.js";
import { readRecord } from "../../server/store.js";
import { formatDate } from "../../words/numbers.js";
import { plain } from "../../words/plain.js";
import { campaignResult } from "../campaign/result.js";
import { scanResult } from "../scan/result.js";
import { tieLineResult } from "../tie-lines/result.js";

const otherResult = (job) =>
  card(
    job.name ?? "The fit",
    warnings(job.result.warnings),
    parametersTable(job.result.parameters),
    reportActions(job),
  );
const RESULTS = { salinity_scan: scanResult, campaign: campaignResult, tie_lines: tieLineResult };

export async function storedFitView(id, choices = {}) {
  const { view } = readAddress();
  const job = await readRecord("fits", id);
  if (!isRunning(job)) return finishedView(job.status === "succeeded" ? job : await finishedJob(id), view, choices);

  const place = h("span", { role: "status" });
  const progress = h("progress", { ariaLabel: "Fitting" });
  const element = stack(card(job.name ?? "The fit", actions(progress, place)));
  function showProgress(share, position) {
    place.textContent = position ? placeInQueue(position) : "Being fitted";
    if (share) progress.value = share;
  }
  finishedJob(id, showProgress)
    .then(async (finished) => fill(element, await finishedView(finished, view, choices)))
    .catch((error) => fill(element, note(plain(error.message), "error")));
  return element;
}

async function finishedView(job, view, choices) {
  const keep = () => keepAddress(view, { fit: job.id, state: choices });
  const result = await (RESULTS[job.type] ?? otherResult)(job, { choices, keep });
  const carryOn = job.type === "campaign" && button("Add scans to this campaign", () => carryOnWith(job), "quiet");
  return stack(
    actions(
      carryOn,
      link("All fits", addressOf("history")),
      h("span.hint", `Fitted on ${formatDate(job.finished_at)}`),
    ),
    result,
  );
}

function carryOnWith(job) {
  const hasOwn = loadDraft("campaign")?.scans.length > 0;
  if (hasOwn && !confirm("Replace the scans on your Campaign page with these? Your fits stay in History.")) return;
  goTo("campaign", { carry_on: job.id });
}
