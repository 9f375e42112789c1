// Adding scans to the campaign: from a sheet, from the history, or from a scan that was just fitted.
import { finishedJob } from "../../fits/job.js";
import { addDoses, groupAsStated } from "../../formulations/names.js";
import { activeDoses, chemicalsOf, isSameName } from "../../formulations/recipe.js";
import { fill } from "../../page/dom.js";
import { labelled, select } from "../../page/form.js";
import { actions, button, disclosure, note, stack } from "../../page/parts.js";
import { problemBox } from "../../page/problems.js";
import { withoutNulls } from "../../server/calls.js";
import { listAll, readRecord, storeDataset } from "../../server/store.js";
import { SCAN_SHEET, sheetReader, statedIn, titleOf } from "../../sheets/reader.js";
import { counted } from "../../words/numbers.js";
import { isSameRack, readingsOf } from "./same-rack.js";

export const scansIn = ({ name, data }) => withoutNulls(data.scans ?? [{ ...data, name }]);
const holdsScans = ({ data }) => ["salinity_scan", "campaign"].includes(data.type);

/** What the user typed stays, unless the sheet itself has changed there since it was last read. */
function takeConditions(entry, { temperature_c, pressure_mpa, oil_fraction, brine, oil, eacn, wt_pct = {} }) {
  const { asRead = {} } = entry;
  const changedSince = (before = {}, now) =>
    Object.fromEntries(
      Object.entries(now).filter(
        ([key, value]) => value != null && JSON.stringify(value) !== JSON.stringify(before[key]),
      ),
    );
  const conditions = { temperature_c, pressure_mpa, oil_fraction, brine };
  Object.assign(entry, changedSince(asRead, conditions));
  Object.assign(entry.wt_pct, changedSince(asRead.wt_pct, wt_pct));
  if (Object.keys(changedSince(asRead, { oil, eacn })).length) entry.oil = { name: oil, eacn };
  entry.listed = [...new Set([...entry.listed, ...Object.keys(wt_pct)])];
  entry.asRead = structuredClone({ ...conditions, oil, eacn, wt_pct });
}

/** Returns the name of the scan whose place it took, if that was an earlier reading of the same rack. */
async function addScan(draft, record, scan, groupOf) {
  const source = `${record.id}/${scan.name}`;
  if (draft.scans.some((each) => each.source === source)) return undefined;
  const { observations, temperature_c, oil, oil_fraction, wt_pct = {} } = scan;
  const { salinity_unit } = record.data;
  const earlier = draft.scans.find((each) => !each.source.startsWith(record.id) && isSameRack(each, scan));
  const replaced = earlier?.name;
  let dataset_id = record.id;
  let name = scan.name;
  // A request finds a workbook's scan by its name, which has to be unique. A namesake is stored apart under a longer one.
  if (draft.scans.some((each) => each !== earlier && isSameName(each.name, name))) {
    const data = { ...scan, name: undefined, type: "salinity_scan", salinity_unit };
    ({ id: dataset_id, name } = await storeDataset(`${record.name}: ${scan.name}`, data));
  }
  const entry = earlier ?? { isUsed: true, oil: {}, wt_pct: {}, listed: [] };
  Object.assign(entry, { source, dataset_id, name, readings: readingsOf(observations), tubes: observations.length });
  takeConditions(entry, scan);
  if (!earlier) draft.scans.push(entry);

  const { formulation } = draft;
  const isNew = ([chemical]) => !chemicalsOf(formulation).some((each) => isSameName(each.name, chemical));
  addDoses(formulation, Object.fromEntries(Object.entries(wt_pct).filter(isNew)), groupOf);
  if (draft.scans.length === 1) {
    draft.name ??= record.name;
    formulation.salinity_unit = salinity_unit;
    formulation.oil ??= { name: oil };
    formulation.temperature_c ??= temperature_c;
    formulation.oil_fraction ??= oil_fraction;
  }
  return replaced;
}

/** `stated` is the formulation that the record's sheet gave, if it is known. Returns the replaced scans' names. */
async function addRecord(draft, record, { groupOf }, stated) {
  const replaced = [];
  for (const scan of scansIn(record)) replaced.push(await addScan(draft, record, scan, groupAsStated(stated, groupOf)));
  const { oil } = draft.formulation;
  if (stated?.oil && isSameName(stated.oil.name, oil?.name)) {
    draft.formulation.oil = { ...withoutNulls(stated.oil), ...withoutNulls(oil ?? {}) };
  }
  return replaced.filter(Boolean);
}

export const addDataset = async (draft, id, catalog, stated) =>
  addRecord(draft, await readRecord("datasets", id), catalog, stated);

/** The stored record that has a fit's tubes, and their scan's name in it. They are stored now if there is none. */
async function placeOfTubes(job) {
  const { formulation, observations } = job.request;
  const { salinity_unit, alkali } = formulation;
  const [source] = job.sources ?? [];
  const stored = source && (await readRecord("datasets", source.dataset_id).catch(() => null));
  const scans = stored && holdsScans(stored) ? scansIn(stored) : [];
  const scan = scans.length === 1 ? scans[0] : scans.find(({ name }) => name === source.scan);
  // An alkali's background is in the unit of its tubes, so it is stored with them.
  if (scan && (!alkali || scan.alkali)) return { record: stored, name: scan.name };
  const record = await storeDataset(job.name ?? "Scan", { type: "salinity_scan", salinity_unit, observations, alkali });
  return { record, name: record.name };
}

/** The fit knows the scan's whole recipe, of which its sheet may say nothing. */
export async function addScanFit(draft, id) {
  const job = withoutNulls(await finishedJob(id));
  const { formulation, observations } = job.request;
  const isFirst = draft.scans.length === 0;
  if (!isFirst && formulation.concentration_basis !== (draft.formulation.concentration_basis ?? "aqueous")) {
    throw new Error(
      "This scan's doses are a share of something else than the campaign's. Fit it again with the same “Doses are a share of”.",
    );
  }
  const { record, name } = await placeOfTubes(job);
  const { oil, brine, temperature_c, pressure_mpa, cosolvents } = formulation;
  const wasAssumed = job.warnings.some(({ code }) => code === "assumed_oil_fraction");
  const oil_fraction = wasAssumed ? undefined : formulation.oil_fraction;
  const wt_pct = activeDoses(formulation);
  const scan = {
    name,
    observations,
    oil: oil?.name,
    eacn: oil?.eacn,
    temperature_c,
    pressure_mpa,
    oil_fraction,
    brine,
    wt_pct,
  };
  if (isFirst) {
    Object.assign(draft.formulation, { concentration_basis: formulation.concentration_basis, soap: formulation.soap });
  }
  // If these tubes were added before, this fit has their latest recipe.
  draft.scans = draft.scans.filter(({ source }) => source !== `${record.id}/${name}`);
  await addScan(draft, record, scan, (chemical) =>
    cosolvents.some((each) => each.name === chemical) ? "cosolvents" : "surfactants",
  );
  draft.scans.find(({ source }) => source === `${record.id}/${name}`).listsEveryChemical = true;
}

export async function scanAdder(draft, catalog, { keep, onAdded, fit }) {
  const confirmation = actions();
  const replacement = stack();
  const problems = problemBox();
  const reader = sheetReader({
    kind: SCAN_SHEET,
    prompt: "Drop a sheet with one scan or many",
    memory: draft.sheet,
    keptAs: "campaign",
    onRead(read) {
      sheet = read?.reply.data ? read : null;
      const count = sheet?.reply.data.scans?.length ?? 1;
      const add = () => problems.attempt(addWhatIsRead);
      const addAndFit = async () => (await add()) && fit();
      fill(
        confirmation,
        sheet && [button(`Add ${counted(count, "scan")}`, add), button("Add and fit", addAndFit, "quiet")],
      );
      keep();
    },
  });
  let sheet = null;

  function tellOfReplaced(names) {
    const message = `This sheet replaced the earlier readings of ${counted(names.length, "scan")}: ${names.join(", ")}.`;
    fill(replacement, names.length > 0 && note(message, "done"));
  }

  async function addWhatIsRead() {
    await reader.settled();
    if (!sheet) return;
    const added = sheet;
    const record = await storeDataset(titleOf(added.file), added.reply.data, added);
    tellOfReplaced(await addRecord(draft, record, catalog, statedIn(added.reply)));
    await reader.settled();
    // Another may have been dropped meanwhile.
    if (sheet === added) await reader.clear();
    onAdded();
  }

  const stored = (await listAll("datasets", { order: "newest" })).filter(holdsScans);
  const chooser = select([["", "Choose…"], ...stored.map(({ id, name }) => [id, name])], "", async (id) => {
    if (id) await problems.attempt(async () => tellOfReplaced(await addDataset(draft, id, catalog)));
    chooser.value = "";
    onAdded();
  });
  await reader.restore();
  return {
    element: stack(
      reader.element,
      confirmation,
      replacement,
      stored.length > 0 && disclosure("Or add from History", labelled({ label: "Dataset" }, chooser)),
      problems.element,
    ),
    addWhatIsRead,
    use: reader.use,
    hasSheet: () => sheet !== null,
  };
}
