// History: every fit, dataset and formulation on the server, by name.
import { isRunning, placeInQueue } from "../../fits/job.js";
import { reportLink } from "../../fits/report.js";
import { describeRecipe } from "../../formulations/recipe.js";
import { addressOf, goTo, keepAddress } from "../../memory/address.js";
import { h } from "../../page/dom.js";
import { labelled } from "../../page/form.js";
import { actions, badge, button, hint, link, stack } from "../../page/parts.js";
import { call, withoutNulls } from "../../server/calls.js";
import { recordPath, updateRecord } from "../../server/store.js";
import { counted, formatDate, formatNumber, formatPercent } from "../../words/numbers.js";
import { salinityScale } from "../../words/salinity.js";
import { SALINITY_UNITS } from "../../words/tables.js";
import { sentenceCase } from "../../words/terms.js";
import { comparisonView } from "./comparison.js";
import { recordList } from "./list.js";
import { storedFitView } from "./stored-fit.js";

const KINDS = { co2_tension: "CO₂ tension" };
const kindOf = (type) => KINDS[type] ?? sentenceCase(type);

/** `scales` has one for each unit of salinity. */
function mainFigures(headline, scales) {
  const { optimum_salinity, optimum_solubilization_ratio: ratio, salinity_unit, rmsd, basis, aad_pct } = headline;
  if (rmsd != null) return `RMSD ${formatNumber(rmsd, 2)}${basis === "mole" ? "" : ` by ${basis}`}`;
  if (!salinity_unit) return aad_pct != null && `Mean error ${formatNumber(aad_pct, 2)} %`;
  const { text, unit } = scales[salinity_unit];
  const found = [optimum_salinity && `S* ${text(optimum_salinity)} ${unit}`, ratio && `σ* ${formatNumber(ratio)}`];
  return found.filter(Boolean).join(" · ") || "No optimum was fitted";
}

function outcomeOf({ status, queue_position, progress, headline }, scales) {
  if (queue_position) return placeInQueue(queue_position);
  if (status === "running") return `Being fitted: ${formatPercent(progress)}`;
  if (!headline) return sentenceCase(status);
  return [
    h("b", mainFigures(headline, scales)),
    headline.doubts > 0 && [" ", badge(counted(headline.doubts, "doubt"))],
    headline.holds_for && hint(headline.holds_for),
  ];
}

const fitsKind = (scales) => ({
  collection: "fits",
  title: "Fits",
  nameOf: (job) => job.name ?? `${kindOf(job.type)} of ${formatDate(job.created_at)}`,
  addressOf: (job) => addressOf("history", { fit: job.id }),
  isChanging: isRunning,
  outcome: (job) => outcomeOf(job, scales),
  about: (job) => [
    `${kindOf(job.type)} · ${formatDate(job.created_at)}`,
    job.other_names.length > 0 && ` · also fitted as ${job.other_names.join(", ")}`,
  ],
  extras: (job, attempt) => job.status === "succeeded" && reportLink(job, "Report", attempt),
  rename: (job, name) => call({ path: recordPath("fits", job.id), method: "PATCH", json: { name } }),
});

const VIEW_OF_DATA = { salinity_scan: "scan", campaign: "campaign", tie_lines: "tie-lines" };
const sizeOf = (data) =>
  data.scans
    ? counted(data.scans.length, "scan")
    : counted(data.observations.length, data.type === "salinity_scan" ? "tube" : "point");

const DATASETS = {
  collection: "datasets",
  title: "Datasets",
  filters: { order: "newest" },
  addressOf: ({ id, data }) => VIEW_OF_DATA[data.type] && addressOf(VIEW_OF_DATA[data.type], { dataset: id }),
  about: ({ data, updated_at }) => `${kindOf(data.type)} · ${sizeOf(data)} · ${formatDate(updated_at)}`,
  rename: (record, name) => updateRecord("datasets", { ...record, name }),
};

function formulationsKind(compared) {
  const tick = ({ id, name }) =>
    h("input", {
      type: "checkbox",
      ariaLabel: `Compare ${name}`,
      checked: compared.has(id),
      onchange: () => (compared.has(id) ? compared.delete(id) : compared.add(id)),
    });
  return {
    collection: "formulations",
    title: "Formulations",
    filters: { order: "newest" },
    addressOf: ({ id }) => addressOf("what-if", { formulation: id }),
    about: ({ formulation }) => describeRecipe(withoutNulls(formulation)),
    leading: tick,
    extras: ({ id, name }) =>
      Object.assign(link("Edit", addressOf("what-if", { formulation: id })), { ariaLabel: `Edit ${name}` }),
    rename: (record, name) => updateRecord("formulations", { ...record, name }),
    onDeleted: ({ id }) => compared.delete(id),
  };
}

export async function historyView({ fit, compare, search = "", state }) {
  if (fit) return storedFitView(fit, state);
  if (compare) return comparisonView(compare.split(","));
  const compared = new Set();
  const scales = {};
  for (const salinity_unit of Object.keys(SALINITY_UNITS)) {
    scales[salinity_unit] = await salinityScale({ salinity_unit });
  }
  const lists = await Promise.all([fitsKind(scales), formulationsKind(compared), DATASETS].map(recordList));
  const [, formulations] = lists;

  function showComparison() {
    formulations.attempt(() => {
      if (compared.size < 2) throw new Error("Tick two or more formulations to compare.");
      goTo("history", { compare: [...compared].join(",") });
    });
  }

  function filter() {
    for (const list of lists) list.filter(box.value);
    keepAddress("history", { search: box.value });
  }

  const box = h("input", { type: "search", value: search, oninput: filter });
  formulations.element.append(actions(button("Compare those ticked", showComparison, "quiet")));
  filter();
  return stack(
    h(
      "div.intro",
      h("div", h("h2", "History"), hint("Everything that was fitted or saved on this server, newest first.")),
      labelled({ label: "Search" }, box),
    ),
    h(
      "div.columns.thirds",
      lists.map(({ element }) => element),
    ),
  );
}
