// The measurements that a view fits: a sheet as it was last read, or else a dataset from the history.
import { fill, h } from "../page/dom.js";
import { stack } from "../page/parts.js";
import { problemBox } from "../page/problems.js";
import { readRecord, storeDataset } from "../server/store.js";
import { sheetReader, statedIn } from "./reader.js";

/** `draft.dataset` is the id of a stored one. The other options are those of `sheetReader`, and `onData` follows each change. */
export function dataSource(draft, { onData, ...options }) {
  const origin = stack();
  const problems = problemBox();
  const reader = sheetReader({ ...options, memory: draft.sheet, onRead });
  let sheet = null;
  let dataset = null;

  const data = () => dataset?.data ?? sheet?.reply.data ?? null;

  function onRead(read) {
    sheet = read;
    dataset = null;
    delete draft.dataset;
    fill(origin);
    problems.clear();
    return onData();
  }

  async function restore() {
    if (draft.dataset) await problems.attempt(async () => (dataset = await readRecord("datasets", draft.dataset)));
    else await reader.restore();
    fill(origin, dataset && h("p", h("b", dataset.name), ", from History"));
    if (!sheet) await onData();
  }

  /** The dataset's record. A sheet is stored first, as `nameOf(file)`. */
  async function stored(nameOf) {
    await reader.settled();
    if (!data()) throw new Error(sheet ? "Answer the question about your sheet first." : `${options.prompt} first.`);
    return dataset ?? storeDataset(nameOf(sheet.file), data(), sheet);
  }

  const title = () => dataset?.name ?? sheet?.file.name;
  const isEmpty = () => !sheet && !dataset;
  return {
    element: stack(reader.element, origin, problems.element),
    data,
    report: () => sheet?.reply.report,
    formulation: () => sheet && statedIn(sheet.reply),
    title,
    isEmpty,
    restore,
    stored,
    use: reader.use,
    paste: reader.paste,
  };
}
