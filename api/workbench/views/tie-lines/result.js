// What a tie-line fit found: the diagram with the data on it, and parameters to copy.
import { isSettled, parametersTable } from "../../fits/parameters.js";
import { reportActions } from "../../fits/report.js";
import { goTo } from "../../memory/address.js";
import { h } from "../../page/dom.js";
import { labelled, select } from "../../page/form.js";
import {
  actions,
  button,
  card,
  copyButton,
  disclosure,
  figure,
  figures,
  hint,
  stack,
  subheading,
  table,
} from "../../page/parts.js";
import { assumptionList, doubtList, noteList, warnings } from "../../page/warnings.js";
import { liquidsPlot } from "../../plots/liquids.js";
import { plot } from "../../plots/plot.js";
import { withoutNulls } from "../../server/calls.js";
import { formatNumber, rounded } from "../../words/numbers.js";
import { termOf } from "../../words/terms.js";
import { observationTables } from "./observations.js";

const COPIED_DIGITS = 7;
const VERDICTS = { true: "Passed", false: "Failed", null: "Not certified" };
const ENERGY_UNITS = { k: "K", j_per_mol: "J/mol", cal_per_mol: "cal/mol" };
const ASPEN_FORMS = {
  nrtl: "τ = a + b/T + e ln T + f T, and α = c. T is in K.",
  uniquac: "ln τ = a + b/T + c ln T + d T + e/T². T is in K. Carry r and q with them.",
};

/** `explore` opens a system under "Try a system". */
export async function tieLineResult(job, { explore = ({ key }) => goTo("tie-lines", { system: key }) }) {
  const { result } = job;
  const title = job.name ?? "The fit";
  // A fit from before tie lines had a summary of their own has only its parameters.
  if (!result.tie_lines) {
    return card(title, warnings(result.warnings), parametersTable(result.parameters), reportActions(job));
  }
  const summary = result.tie_lines;
  const { basis, rmsd_on_basis, diagram_check, lines, triangles, cloud_points } = summary;
  const diagrams = summary.diagrams_on_basis.length ? summary.diagrams_on_basis : summary.diagrams;
  const names = result.components.map(({ name }) => name);
  const system = systemOfFit(job);
  const { temperature_k } = system.request;
  const temperatures = new Set([...lines, ...triangles, ...cloud_points].map((each) => each.temperature_k));
  const count = (label, observations) => observations.length > 0 && figure({ label }, String(observations.length));
  // A poor fit of tie lines shows in their RMSD. Doubts with no figure are about the parameters, and stand by those.
  const remarks = result.warnings.map((each) => (each.code === "poor_fit" ? { ...each, field: "rmsd" } : each));
  const toCopy = stack(
    doubtList(remarks),
    conventionsToCopy(summary, result.model.type),
    temperatures.size === 1 &&
      hint(`Fitted at ${formatNumber(temperature_k, 5)} K. The data say nothing of other temperatures.`),
    !isSettled(result) && hint("These reproduce the tie lines only as a set."),
  );
  const observed = stack(observationTables(summary, names));
  observed.dataset.shows = "observations";
  return card(
    title,
    figures(
      figure(termOf("rmsd"), `${formatNumber(rmsd_on_basis, 2)}${basis === "mole" ? "" : ` by ${basis}`}`),
      figure(termOf("diagram_check"), VERDICTS[diagram_check.is_right]),
      count("Tie lines", lines),
      count("Triangles", triangles),
      count("Cloud points", cloud_points),
    ),
    h("div.columns.even", diagrams.length > 0 && (await diagramViewer(diagrams)), toCopy),
    actions(button("Try these parameters", () => explore(system), "quiet")),
    assumptionList(remarks),
    observed,
    otherOptima(summary.other_optima, ASPEN_FORMS[result.model.type]),
    disclosure(
      "The parameters and their intervals",
      parametersTable(withComponentNames(result.parameters, names)),
      noteList(remarks),
      actions(copyButton("Copy for a script", () => JSON.stringify(withoutNulls(result.model)))),
    ),
    disclosure("The report", reportActions(job)),
  );
}

/** The fitted parameters, to be tried on any mixture. */
export function systemOfFit({ id, name, result: { components, model, tie_lines } }) {
  const { feed, temperature_k } = mixtureThatSplits(tie_lines);
  const request = { components, model, temperature_k, feed };
  return withoutNulls({ key: id, title: name ?? "The fit", about: "The parameters of your fit.", request });
}

/** The centre of the middle triangle, or else of the middle tie line or cloud point's split. */
function mixtureThatSplits({ lines, triangles, cloud_points }) {
  const middle = (observations) => observations[Math.floor(observations.length / 2)];
  const centre = (liquids) =>
    liquids[0].map((_, k) => liquids.reduce((sum, each) => sum + each[k], 0) / liquids.length);
  if (triangles.length) return { ...middle(triangles), feed: centre(middle(triangles).fitted) };
  if (lines.length) return middle(lines);
  const { measured, fitted, second_liquid, temperature_k, fitted_temperature_k } = middle(cloud_points);
  return {
    feed: fitted ? centre([fitted, second_liquid]) : measured,
    temperature_k: fitted_temperature_k ?? temperature_k,
  };
}

async function diagramViewer(diagrams) {
  const picture = plot("The fitted diagram", 460);
  const show = (index) => picture.draw(liquidsPlot(diagrams[index]));
  const temperatures = diagrams.map(({ temperature_k }, k) => [String(k), `${formatNumber(temperature_k, 5)} K`]);
  await show(0);
  return stack(
    diagrams.length > 1 && labelled({ label: "Diagram at" }, select(temperatures, "0", show)),
    picture.element,
    diagrams[0].components.length === 3 && hint(`In % by ${diagrams[0].basis}.`),
  );
}

export const conventionsToCopy = ({ aspen, dechema }, type) => [
  aspen.length > 0 && pairsToCopy("Aspen Plus", ASPEN_FORMS[type], aspen),
  dechema.length > 0 && dechemaToCopy(dechema),
];

/** Several temperatures share one table. The capitals tell its A from Aspen's a, which is another quantity. */
function dechemaToCopy(tables) {
  const isSeveral = tables.length > 1;
  const pairs = tables.flatMap(({ pairs, temperature_k }) =>
    pairs.map(({ component_i, component_j, aij, aji, alpha }) => {
      return { component_i, component_j, "T (K)": isSeveral ? temperature_k : null, Aij: aij, Aji: aji, alpha };
    }),
  );
  const title = isSeveral ? "DECHEMA" : `DECHEMA at ${formatNumber(tables[0].temperature_k, 5)} K`;
  return pairsToCopy(title, `The energies A are in ${ENERGY_UNITS[tables[0].unit]}.`, pairs);
}

function pairsToCopy(convention, form, pairs) {
  const isCoefficient = (name) => !name.startsWith("component") && pairs.some((pair) => pair[name]);
  const coefficients = Object.keys(pairs[0]).filter(isCoefficient);
  const headings = ["i", "j", ...coefficients];
  const rows = pairs.map((pair) => [
    pair.component_i,
    pair.component_j,
    ...coefficients.map((name) => String(rounded(pair[name] ?? 0, COPIED_DIGITS))),
  ]);
  // A spreadsheet would run a name that starts like a formula.
  const asName = (name) => name.replace(/\s+/g, " ").replace(/^[=+@-]/, "'$&");
  const asCells = () =>
    [headings, ...rows.map(([i, j, ...values]) => [asName(i), asName(j), ...values])]
      .map((cells) => cells.join("\t"))
      .join("\n");
  return [
    subheading(convention),
    hint(form),
    table(convention, headings, rows),
    actions(copyButton(`Copy for ${convention}`, asCells)),
  ];
}

/** "tau.0.1" becomes "tau.water with solvent". */
function withComponentNames(parameters, names) {
  const named = (path) => path.replace(/\.(\d+)\.(\d+)$/, (_, i, j) => `.${names[i]} with ${names[j]}`);
  return Object.fromEntries(Object.entries(parameters).map(([path, parameter]) => [named(path), parameter]));
}

function otherOptima(optima, form) {
  const tables = optima.map(
    ({ rmsd, rmsd_on_basis, aspen }, k) =>
      aspen.length > 0 &&
      pairsToCopy(
        `Aspen Plus, alternative ${k + 1}`,
        `Its RMSD is ${formatNumber(rmsd_on_basis ?? rmsd, 2)}. ${form}`,
        aspen,
      ),
  );
  return optima.length > 0 && disclosure("Other parameters that fit about as well", tables);
}
