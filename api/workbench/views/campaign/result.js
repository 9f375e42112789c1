// What a campaign's fit found: its optimum, how well the scans agree, and the slopes.
import { knownPart } from "../../fits/evidence.js";
import { asInTheTubes, estimatesList, parameterFigure, parametersTable } from "../../fits/parameters.js";
import { reportCopies, reportLink } from "../../fits/report.js";
import { describeOptimum } from "../../formulations/recipe.js";
import { saveForm } from "../../formulations/saving.js";
import { addressOf } from "../../memory/address.js";
import { h } from "../../page/dom.js";
import { actions, disclosure, figure, figures, hint, link, note, stack } from "../../page/parts.js";
import { problemBox } from "../../page/problems.js";
import { step } from "../../page/steps.js";
import { assumptionList, doubtList, noteList } from "../../page/warnings.js";
import { agreementPlot } from "../../plots/campaign.js";
import { drawn } from "../../plots/plot.js";
import { withoutNulls } from "../../server/calls.js";
import { counted, formatEstimate, formatNumber } from "../../words/numbers.js";
import { salinityScale } from "../../words/salinity.js";
import { termOf } from "../../words/terms.js";
import { doubtCount } from "./lines.js";
import { slugSteps } from "./trade-off.js";
import { scanViewer } from "./viewer.js";

const OUTCOMES = { optimum_salinity: "S*", optimum_solubilization_ratio: "σ*" };

/**
 * `choices` holds what the user enters from here on, and `keep` saves it. The user's own campaign also has `leaveOut`,
 * which fits again without some scans, and may have a `doseRemedy` for doses that were assumed.
 */
export async function campaignResult(job, { choices, keep, leaveOut, doseRemedy }) {
  const { result } = job;
  const { scans } = result.campaign;
  const formulation = withoutNulls(result.formulation);
  const recipe = describeOptimum(formulation, result.holds_for);
  const scale = await salinityScale(formulation);
  const optima = await drawn(
    "Measured against predicted optimum",
    agreementPlot(scans, "optimum_salinity", `S* (${scale.unit})`, scale.show),
    360,
  );
  const viewer = await scanViewer(result, scale);
  const odd = scans.filter(({ disagrees }) => disagrees).map(({ name }) => name);
  const remedies = {
    dose_assumed: doseRemedy,
    scan_warnings: viewer.remedy,
    scan_disagrees: leaveOut && { label: `Fit again without ${odd.join(" and ")}`, action: () => leaveOut(odd) },
  };
  const findings = stack(
    headline(result, scale),
    doubtList(result.warnings, { remedies }),
    bendsShown(result.campaign),
    nextSteps(job),
  );
  const model = step(
    "The model",
    hint(`From ${job.name ?? counted(scans.length, "scan")}. S* and σ* are for ${recipe}.`),
    h("div.columns.findings", findings, optima),
    h("div.folds", viewer.element, details(result, formulation, scale)),
  );
  const foldModel = () => model.fold([`${optimumInWords(result, scale)} for ${recipe}`, doubtCount(result.warnings)]);
  return stack(model.element, slugSteps({ job, scale, choices, keep, remedies }, foldModel));
}

const fittedOutcomes = ({ parameters }) => Object.keys(OUTCOMES).filter((name) => parameters[name]);

function optimumInWords(result, scale) {
  const words = fittedOutcomes(result).map((name) => {
    const { value, interval } = asInTheTubes(name, result);
    if (!interval) return `${OUTCOMES[name]} unknown`;
    if (name !== "optimum_salinity") return `${OUTCOMES[name]} ${formatEstimate(value, interval).value}`;
    return `${OUTCOMES[name]} ${formatEstimate(scale.show(value), interval.map(scale.show)).value} ${scale.unit}`;
  });
  return words.join(" and ");
}

function headline(result, scale) {
  const { scans, scatter_pct, left_out_error_pct } = result.campaign;
  const [scatter, miss] = [scatter_pct.optimum_salinity, left_out_error_pct.optimum_salinity];
  const agreement = !scans.some(({ disagrees }) => disagrees) && "No scan disagrees";
  const leftOut = (text, more) => figure(termOf("left_out_error"), text, { field: "scans", ...more });
  return figures(
    fittedOutcomes(result).map((name) => parameterFigure(name, asInTheTubes(name, result), scale)),
    miss == null
      ? leftOut("Unknown", { detail: "Too few scans to check" })
      : leftOut(formatNumber(miss, 2), { unit: "%", detail: agreement }),
    scatter != null && figure(termOf("scatter"), formatNumber(scatter, 2), { unit: "%" }),
  );
}

function bendsShown({ bends }) {
  const sentences = bends
    .filter(({ is_shown }) => is_shown)
    .map(({ description, size_pct, interval_pct }) => {
      const { value, interval } = formatEstimate(size_pct, interval_pct);
      return h("p", `${description}, by ${value} % (95 %: ${interval}).`);
    });
  const limit = "Predictions and slugs include that. The slopes do not, so What if… holds only near where it starts.";
  return sentences.length > 0 && note(disclosure("The optimum bends", sentences, h("p", limit)), "info");
}

function nextSteps(job) {
  const problems = problemBox();
  return h(
    "div.stack.onward",
    actions(
      link("What if…", addressOf("what-if", { fit: job.id }), "quiet"),
      reportLink(job, "Open the report", problems.attempt, "quiet"),
    ),
    problems.element,
    disclosure("Print or save", reportCopies(job), saveForm({ content: () => knownPart(job), name: job.name }).element),
  );
}

function details({ parameters, campaign: { bends }, warnings }, formulation, scale) {
  const isStraight = bends.length > 0 && !bends.some(({ is_shown }) => is_shown);
  return [
    disclosure(
      "The slopes and other parameters",
      parametersTable(parameters, scale, formulation),
      isStraight && hint("The scans show no bend. Every interval allows for unseen ones."),
      estimatesList(formulation),
      noteList(warnings),
    ),
    assumptionList(warnings),
  ];
}
