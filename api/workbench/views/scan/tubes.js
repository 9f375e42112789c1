// The tubes to fit: a sheet, or a dataset from the history, and which of its scans.
import { recipeOf } from "../../formulations/recipe.js";
import { goTo } from "../../memory/address.js";
import { download, fill } from "../../page/dom.js";
import { labelled, select } from "../../page/form.js";
import { actions, button, hint, note, stack } from "../../page/parts.js";
import { problemBox } from "../../page/problems.js";
import { call, withoutNulls } from "../../server/calls.js";
import { readRecord } from "../../server/store.js";
import { dataSource } from "../../sheets/data.js";
import { SCAN_SHEET, titleOf } from "../../sheets/reader.js";
import { counted } from "../../words/numbers.js";

const PUBLISHED_SCAN = "riazi2009-salinity-scan";
const XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

/** `onScan` gets the scan to fit, its salinity unit and the formulation that its sheet states, or nothing while there is none. */
export function tubesSource(draft, onScan) {
  const summary = stack();
  const problems = problemBox();
  const source = dataSource(draft, { kind: SCAN_SHEET, prompt: "Drop your scan here", keptAs: "scan", onData: show });
  const { data } = source;

  const scans = () => data()?.scans ?? (data() ? [data()] : []);
  const scan = () => scans().find(({ name }) => name === draft.scan) ?? scans()[0];

  function show() {
    fill(
      summary,
      scan()
        ? [note(`${counted(scan().observations.length, "tube")} to fit.`, "done"), scanChooser()]
        : source.isEmpty() && advice(),
    );
    onScan(scan(), data()?.salinity_unit, source.formulation());
  }

  function scanChooser() {
    if (scans().length < 2) return null;
    const chooser = select(
      scans().map(({ name }) => name),
      scan().name,
      (name) => {
        draft.scan = name;
        show();
      },
    );
    const state = source.formulation() && { stated: withoutNulls(source.formulation()) };
    const toCampaign = () =>
      problems.attempt(async () => goTo("campaign", { dataset: (await stored()).dataset_id, state }));
    return actions(
      labelled({ label: "Scan to fit" }, chooser),
      button(`Fit all ${scans().length} as a campaign`, toCampaign, "quiet"),
    );
  }

  function advice() {
    const getTemplate = async () =>
      download(await call({ path: "templates/salinity_scan", accept: XLSX }), "salinity_scan.xlsx");
    return [
      hint("Send it as it is: salinities, with levels, ratios, phase volumes, types or tensions."),
      actions(
        button("Download a blank workbook", () => problems.attempt(getTemplate), "link"),
        button("Try a published scan", () => problems.attempt(tryPublished), "link"),
      ),
    ];
  }

  async function tryPublished() {
    const { formulation } = await readRecord("formulations", "Mu 2017 TRS 10-410");
    goTo("scan", { dataset: PUBLISHED_SCAN, state: { formulation: recipeOf(withoutNulls(formulation)) } });
  }

  /** What the step folds to once `job` has fitted it. Nothing while it shows a doubt that the result does not. */
  function inOneLine(job) {
    const { warnings = [], layout } = source.report() ?? {};
    const repeated = [...job.warnings, ...job.result.warnings].map(({ code }) => code);
    if (warnings.some(({ level, code }) => level === "doubt" && !repeated.includes(code))) return undefined;
    const setAside = warnings.filter(({ code }) => code === "row_set_aside").length;
    const parts = [
      source.title(),
      counted(job.request.observations.length, "tube"),
      setAside > 0 && `${setAside} set aside`,
      layout && `layout “${layout}”`,
    ];
    return parts.filter(Boolean).join(" · ");
  }

  /** The fields that name these tubes in a fit's request, once they are in the store. */
  async function stored() {
    const record = await source.stored(titleOf);
    const ofSeveral = data().scans ? scan().name : undefined;
    const name = ofSeveral ? `${record.name}: ${ofSeveral}`.slice(0, 200) : record.name;
    return { dataset_id: record.id, scan: ofSeveral, name, unit: data().salinity_unit };
  }

  return {
    element: stack(source.element, summary, problems.element),
    stored,
    use: source.use,
    inOneLine,
    restore: source.restore,
    title: source.title,
    fingerprint: scan,
  };
}
