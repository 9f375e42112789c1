// What a scan's fit found, and what to do with it next.
import { knownPart } from "../../fits/evidence.js";
import {
  asInTheTubes,
  estimatesList,
  isSettled,
  parameterFigure,
  parametersTable,
  parameterTerm,
} from "../../fits/parameters.js";
import { reportCopies, reportLink } from "../../fits/report.js";
import { formatTension, typeIiiFigure } from "../../formulations/figures.js";
import { flashAtOptimum } from "../../formulations/optimum.js";
import { describeOptimum } from "../../formulations/recipe.js";
import { saveForm } from "../../formulations/saving.js";
import { addressOf } from "../../memory/address.js";
import { h } from "../../page/dom.js";
import { withHelp } from "../../page/help.js";
import {
  actions,
  badge,
  card,
  disclosure,
  figure,
  figures,
  hint,
  link,
  stack,
  subheading,
  table,
  tableRow,
} from "../../page/parts.js";
import { problemBox } from "../../page/problems.js";
import { assumptionList, doubtList, noteList } from "../../page/warnings.js";
import { drawn } from "../../plots/plot.js";
import { readingsPlot, tubeLabel } from "../../plots/readings.js";
import { post, withoutNulls } from "../../server/calls.js";
import { curlPanel } from "../../server/curl.js";
import { formatNumber } from "../../words/numbers.js";
import { salinityScale } from "../../words/salinity.js";
import { LEVELS } from "../../words/tables.js";
import { termOf } from "../../words/terms.js";

export async function scanResult(job) {
  const { result } = job;
  const formulation = withoutNulls(result.formulation);
  const scale = await salinityScale(formulation);
  const isHand = formulation.model.type === "hand";
  const [flash, plan] = await Promise.all([
    isSettled(result) && !isHand ? flashAtOptimum(formulation) : null,
    // The fit stands without advice on the next tubes.
    post(`fits/${job.id}/plan`, {}).catch(() => null),
  ]);
  const hasOptimum = result.parameters.optimum_salinity?.status !== "undetermined";
  const optimum = result.optimum?.salinity.value ?? formulation.model.optimum_salinity;
  const marks = { typeIii: result.type_iii_range, optimum: hasOptimum ? optimum : null };
  const curves = await drawn("The fitted curves", readingsPlot({ ...result, ...marks }, scale), 520);
  const findings = stack(headlines(result, flash, scale), doubtList(result.warnings), nextSteps(job, plan, scale));
  return card(
    job.name ?? "The fit",
    hint(describeOptimum(formulation, result.holds_for)),
    h("div.columns.findings", findings, curves),
    assumptionList(result.warnings, { except: ["estimated"] }),
    tubesSection(result, scale),
    details(job, formulation, scale),
  );
}

/** The crossing comes first where the fit disagrees with it. */
function headlines(result, flash, scale) {
  const { crossing, type_iii_range } = result;
  const tension = { unit: "mN/m", field: "ift_mn_per_m" };
  const fitted = figures(
    fittedFigure("optimum_salinity", result, scale),
    fittedFigure("optimum_solubilization_ratio", result, scale),
    typeIiiFigure(type_iii_range, scale, !isSettled(result) && badge("rests on unknown values")),
    flash && figure(termOf("tension_at_optimum"), formatTension(flash), tension),
  );
  if (!crossing || crossing.agrees_with_fit) return fitted;
  return [figures(crossingFigures(crossing, scale)), subheading("The model's fit"), fitted];
}

const crossingFigures = (crossing, scale) =>
  ["salinity", "solubilization_ratio"].map((name) =>
    parameterFigure(`crossing_${name}`, { ...crossing[name], status: "determined" }, scale),
  );

function fittedFigure(name, result, scale, remark) {
  if (result.parameters[name]) return parameterFigure(name, asInTheTubes(name, result), scale, remark);
  const term = parameterTerm(name, scale);
  const held = result.optimum?.[name.replace("optimum_", "")]?.value ?? result.formulation.model[name];
  const text = name === "optimum_salinity" ? scale.text(held) : formatNumber(held);
  return held != null && figure(term, text, { unit: term.unit, detail: "held, not fitted" });
}

function nextSteps(job, plan, scale) {
  const problems = problemBox();
  return h(
    "div.stack.onward",
    plan && nextTubes(plan, scale),
    actions(
      link("What if…", addressOf("what-if", { fit: job.id }), "primary"),
      link("Add to a campaign", addressOf("campaign", { scan_fit: job.id }), "quiet"),
      reportLink(job, "Open the report", problems.attempt, "quiet"),
    ),
    problems.element,
    disclosure("Print or save", reportCopies(job), saveForm({ content: () => knownPart(job), name: job.name }).element),
  );
}

function nextTubes({ next_salinities }, scale) {
  const salinities = next_salinities.toSorted((a, b) => a - b).map((salinity) => scale.text(salinity, 4));
  const term = { label: "Next tubes", help: "These would narrow the intervals most." };
  return h("p", withHelp(term), ` ${new Intl.ListFormat("en-GB").format(salinities)} ${scale.unit}`);
}

function details({ request, result }, formulation, scale) {
  const { crossing } = result;
  const notes = noteList(result.warnings);
  const restsOnEstimates = result.warnings.some(({ code }) => code === "length_rests_on_estimates");
  return disclosure(
    "Details",
    figures(
      fittedFigure("length_angstrom", result, scale, restsOnEstimates && badge("rests on estimates")),
      crossing?.agrees_with_fit && crossingFigures(crossing, scale),
    ),
    parametersTable(result.parameters, scale),
    estimatesList(formulation),
    notes && [subheading(LEVELS.note), notes],
    curlPanel({ path: "fits", json: withoutNulls(request) }).element,
  );
}

function tubesSection({ tubes, residuals, bad_tubes = [] }, scale) {
  const rows = tubes.map(({ point, label, salinity, seen, fitted, agrees }) => {
    const isOutlier = residuals.some((reading) => reading.point === point && reading.outlier);
    const far = bad_tubes.includes(point) ? "Left out, as far off the curves." : "A reading is far from its curve.";
    const remark = [!agrees && "The types differ.", isOutlier && far].filter(Boolean).join(" ");
    return tableRow(
      [tubeLabel({ label, point }), scale.text(salinity, 5), seen ?? "–", fitted, remark],
      remark ? "flagged" : "plain",
    );
  });
  const section = disclosure("Each tube", table("Tubes", ["Tube", scale.axis, "Seen", "Fitted", "Remarks"], rows));
  section.dataset.shows = "observations";
  return section;
}
