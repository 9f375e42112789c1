// Making a finished campaign the user's draft again, so that scans can be added to it.
import { finishedJob } from "../../fits/job.js";
import { withoutNulls } from "../../server/calls.js";
import { readRecord, storeDataset } from "../../server/store.js";
import { counted } from "../../words/numbers.js";
import { scansIn } from "./adding.js";
import { readingsOf } from "./same-rack.js";

/** Where a fitted scan is in the store: in the dataset that it came from, or else in a new one. */
async function datasetOf(scan, sources, salinity_unit) {
  const isThisScan = ({ name, observations }) => name === scan.name && observations.length === scan.observations.length;
  const source = sources.find((record) => scansIn(record).some(isThisScan));
  return source ?? storeDataset(scan.name, { type: "salinity_scan", salinity_unit, observations: scan.observations });
}

export async function draftOfCampaign(id) {
  const job = withoutNulls(await finishedJob(id));
  const { exchange, keep_bad_tubes } = job.request;
  // Each scan keeps its own salts, which a new one need not share.
  const formulation = { ...job.request.formulation, brine: undefined, alkali: undefined };
  // A dataset may have been deleted since.
  const records = await Promise.all(
    (job.sources ?? []).map(({ dataset_id }) => readRecord("datasets", dataset_id).catch(() => null)),
  );
  const scans = [];
  for (const scan of job.request.scans) {
    const { id: dataset_id } = await datasetOf(scan, records.filter(Boolean), formulation.salinity_unit);
    const { name, observations, oil = {}, wt_pct = {}, ...conditions } = scan;
    const about = {
      source: `${dataset_id}/${name}`,
      isUsed: true,
      tubes: observations.length,
      readings: readingsOf(observations),
      listed: Object.keys(wt_pct),
    };
    scans.push({ ...conditions, dataset_id, name, oil, wt_pct, ...about });
  }
  return {
    name: job.name?.replace(/ \(\d+ scans?(, without .*)?\)$/, ""),
    formulation,
    exchange,
    keep_bad_tubes,
    scans,
  };
}

/** A campaign is fitted many times over, so each fit's name says which scans it had. */
export function nameOfFit({ name = "Campaign", scans }) {
  const leftOut = scans.filter(({ isUsed }) => !isUsed).map((scan) => scan.name);
  const without = leftOut.length ? `, without ${leftOut.join(", ").slice(0, 70)}` : "";
  return `${name.slice(0, 100)} (${counted(scans.length - leftOut.length, "scan")}${without})`;
}
