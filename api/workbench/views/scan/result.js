// What a scan's fit found, and what to do with it next.
import { knownPart } from "../../fits/evidence.js";
import {
  asInTheTubes,
  estimatesList,
  isSettled,
  parameterFigure,
  parametersTable,
  parameterTerm,
  SCAN_PARAMETERS,
} from "../../fits/parameters.js";
import { reportActions } from "../../fits/report.js";
import { formatTension, typeIiiFigure } from "../../formulations/figures.js";
import { flashAtOptimum } from "../../formulations/optimum.js";
import { describeOptimum } from "../../formulations/recipe.js";
import { saveForm } from "../../formulations/saving.js";
import { addressOf } from "../../memory/address.js";
import { h } from "../../page/dom.js";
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
import { warnings } from "../../page/warnings.js";
import { drawn } from "../../plots/plot.js";
import { readingsPlot, tubeLabel } from "../../plots/readings.js";
import { post, withoutNulls } from "../../server/calls.js";
import { curlPanel } from "../../server/curl.js";
import { formatNumber } from "../../words/numbers.js";
import { salinityScale } from "../../words/salinity.js";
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
  const curves = await drawn("The fitted curves", readingsPlot({ ...result, ...marks }, scale), 460);
  return card(
    job.name ?? "The fit",
    hint(describeOptimum(formulation, result.holds_for)),
    headlines(result, flash, scale),
    warnings(result.warnings, { except: ["estimated"] }),
    h("div.columns.wide-first", curves, stack(nextSteps(job), plan && nextTubes(plan, scale))),
    estimatesList(formulation),

    disclosure("The tubes, as seen and as fitted", tubesTable(result, scale)),
    disclosure("All parameters", parametersTable(result.parameters, scale)),
    curlPanel({ path: "fits", json: withoutNulls(job.request) }).element,
  );
}

/** The crossing comes first where the fit disagrees with it. */
function headlines(result, flash, scale) {
  const { crossing } = result;
  const fitted = headline(result, flash, scale);
  if (!crossing) return fitted;
  const crossed = figures(
    ["salinity", "solubilization_ratio"].map((name) =>
      parameterFigure(`crossing_${name}`, { ...crossing[name], status: "determined" }, scale),
    ),
  );
  if (crossing.agrees_with_fit) return [fitted, crossed];
  return [crossed, subheading("The model's fit, which disagrees"), fitted];
}

function headline(result, flash, scale) {
  const { parameters, formulation, type_iii_range, warnings: remarks } = result;
  const restsOnEstimates = remarks.some(({ code }) => code === "length_rests_on_estimates");
  function figureOf(name) {
    const remark = name === "length_angstrom" && restsOnEstimates && badge("rests on estimates");
    if (parameters[name]) return parameterFigure(name, asInTheTubes(name, result), scale, remark);
    const term = parameterTerm(name, scale);
    const held = result.optimum?.[name.replace("optimum_", "")]?.value ?? formulation.model[name];
    const text = name === "optimum_salinity" ? scale.text(held) : formatNumber(held);
    return held != null && figure(term, text, { unit: term.unit, detail: "held, not fitted" });
  }
  return figures(
    SCAN_PARAMETERS.map(figureOf),
    typeIiiFigure(type_iii_range, scale, !isSettled({ parameters }) && badge("rests on unknown values")),
    flash && figure(termOf("tension_at_optimum"), formatTension(flash), { unit: "mN/m" }),
  );
}

function nextSteps(job) {
  return [
    subheading("Go on"),
    actions(
      link("What if…", addressOf("what-if", { fit: job.id }), "primary"),
      link("Add to a campaign", addressOf("campaign", { scan_fit: job.id }), "quiet"),
    ),
    saveForm({ content: () => knownPart(job), name: job.name }).element,
    subheading("Report"),
    reportActions(job),
  ];
}

function nextTubes({ next_salinities }, scale) {
  const salinities = next_salinities.toSorted((a, b) => a - b).map((salinity) => scale.text(salinity, 4));
  return [
    subheading("The next tubes"),
    h(
      "p",
      `Tubes at ${new Intl.ListFormat("en-GB").format(salinities)} ${scale.unit} would narrow the intervals most.`,
    ),
  ];
}

function tubesTable({ tubes, residuals, bad_tubes = [] }, scale) {
  const rows = tubes.map(({ point, label, salinity, seen, fitted, agrees }) => {
    const isOutlier = residuals.some((reading) => reading.point === point && reading.outlier);
    const far = bad_tubes.includes(point) ? "Left out, as far off the curves." : "A reading is far from its curve.";
    const remark = [!agrees && "The types differ.", isOutlier && far].filter(Boolean).join(" ");
    return tableRow(
      [tubeLabel({ label, point }), scale.text(salinity, 5), seen ?? "–", fitted, remark],
      remark ? "flagged" : "plain",
    );
  });
  return [
    hint("Without labels of their own, tubes are counted from 1, among those that were fitted."),
    table("Tubes", ["Tube", scale.axis, "Seen", "Fitted", ""], rows),
  ];
}
