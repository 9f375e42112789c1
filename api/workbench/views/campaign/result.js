// What a campaign's fit found: how well the scans agree, which one does not, and the slopes.
import { knownPart } from "../../fits/evidence.js";
import { asInTheTubes, estimatesList, parameterFigure, parametersTable } from "../../fits/parameters.js";
import { reportActions } from "../../fits/report.js";
import { describeOptimum } from "../../formulations/recipe.js";
import { saveForm } from "../../formulations/saving.js";
import { addressOf } from "../../memory/address.js";
import { fill, h } from "../../page/dom.js";
import { labelled, select } from "../../page/form.js";
import {
  actions,
  badge,
  button,
  card,
  disclosure,
  figure,
  figures,
  hint,
  link,
  note,
  stack,
  table,
  tableRow,
} from "../../page/parts.js";
import { warnings } from "../../page/warnings.js";
import { agreementPlot } from "../../plots/campaign.js";
import { drawn, plot } from "../../plots/plot.js";
import { readingsPlot } from "../../plots/readings.js";
import { withoutNulls } from "../../server/calls.js";
import { counted, formatEstimate, formatNumber } from "../../words/numbers.js";
import { plain } from "../../words/plain.js";
import { salinityScale } from "../../words/salinity.js";
import { termOf } from "../../words/terms.js";
import { reservoirCard } from "./trade-off.js";

/** `choices` holds what the user enters from here on, and `keep` saves it. `leaveOut` fits again without a scan. */
export async function campaignResult(job, { choices, keep, leaveOut }) {
  const { result } = job;
  const { scans } = result.campaign;
  const formulation = withoutNulls(result.formulation);
  const scale = await salinityScale(formulation);
  const optima = await drawn(
    "Measured against predicted optimum",
    agreementPlot(scans, "optimum_salinity", `S* (${scale.unit})`, scale.show),
    400,
  );
  const model = card(
    `3. The model${job.name ? ` of ${job.name}` : ""}`,
    hint(`From ${counted(scans.length, "scan")}. S* and σ* are for ${describeOptimum(formulation, result.holds_for)}.`),
    headline(result, scale),
    verdict(result, leaveOut),
    bendsShown(result.campaign),
    warnings(result.warnings, { except: ["scan_disagrees", "scan_warnings"] }),
    h("div.columns.even", optima, await scanViewer(result, scale)),
    disclosure("Each scan against the model", comparisonTable(scans, scale)),
    disclosure(
      "The slopes and other parameters",
      parametersTable(result.parameters, scale, formulation),
      estimatesList(formulation),
    ),
    actions(link("What if…", addressOf("what-if", { fit: job.id }), "quiet")),
    reportActions(job),
    saveForm({ content: () => knownPart(job), name: job.name }).element,
  );
  return stack(model, reservoirCard(job, scale, choices, keep));
}

function headline(result, scale) {
  const { parameters, campaign } = result;
  const outcomes = ["optimum_salinity", "optimum_solubilization_ratio"]
    .filter((name) => parameters[name])
    .map((name) => parameterFigure(name, asInTheTubes(name, result), scale));
  const percent = (term, value) => value != null && figure(termOf(term), formatNumber(value, 2), { unit: "%" });
  return figures(
    outcomes,
    percent("scatter", campaign.scatter_pct.optimum_salinity),
    percent("left_out_error", campaign.left_out_error_pct.optimum_salinity),
  );
}

function verdict({ campaign: { scans }, warnings: all }, leaveOut) {
  const odd = scans.filter(({ disagrees }) => disagrees);
  if (!odd.length) {
    const canTell = scans.some((scan) => scan.optimum_salinity.left_out != null);
    return canTell
      ? note("No scan disagrees with the others.", "done")
      : note("There are too few scans to check one against the others.");
  }
  const reasons = all.filter(({ code }) => code === "scan_disagrees").map(({ message }) => h("p", plain(message)));
  const remedies =
    leaveOut && actions(odd.map(({ name }) => button(`Fit again without ${name}`, () => leaveOut(name), "quiet")));
  const title = `${odd.map(({ name }) => name).join(" and ")} ${odd.length > 1 ? "disagree" : "disagrees"} with the other scans`;
  return note(
    [h("b", title), reasons, h("p", "Check its recipe and its brines before you leave it out."), remedies],
    "question",
  );
}

function bendsShown({ bends }) {
  const shown = bends.filter(({ is_shown }) => is_shown);
  if (!shown.length) return bends.length > 0 && hint("The scans show no bend. Every interval allows for unseen ones.");
  const sentences = shown.map(({ description, size_pct, interval_pct }) => {
    const { value, interval } = formatEstimate(size_pct, interval_pct);
    return h("p", `${description}, by ${value} % (95 %: ${interval}).`);
  });
  const limit = "Predictions and slugs include that. The slopes do not, so What if… holds only near where it starts.";
  return note([h("b", "The optimum bends"), sentences, h("p", limit)]);
}

async function scanViewer({ campaign: { scans }, residuals }, scale) {
  const picture = plot("One scan and the model", 340);
  const remarks = stack();
  async function show(name) {
    const scan = scans.find((each) => each.name === name);
    const own = residuals.filter((reading) => reading.scan === name);
    picture.element.hidden = !own.length;
    fill(
      remarks,
      scan.holds_for && hint(`In ${scan.holds_for}.`),
      !own.length && hint("This scan has types alone, and so no curves."),
      warnings(scan.warnings),
    );
    if (own.length) {
      await picture.draw(
        readingsPlot(
          {
            residuals: own,
            firstPoint: scan.first_point,
            optimum: scan.optimum_salinity.model,
            crossing: scan.crossing,
          },
          scale,
        ),
      );
    }
  }
  const first = (scans.find(({ disagrees }) => disagrees) ?? scans[0]).name;
  await show(first);
  const term = {
    label: "Look at a scan",
    help: "The points are its readings. The lines join the model's values at the same salinities.",
  };
  return stack(
    labelled(
      term,
      select(
        scans.map(({ name }) => name),
        first,
        show,
      ),
    ),
    picture.element,
    remarks,
  );
}

function comparisonTable(scans, scale) {
  const rows = scans.map((scan) => {
    const { name, holds_for, disagrees, optimum_salinity: salinity, optimum_solubilization_ratio: ratio } = scan;
    const miss = salinity.left_out_error_pct == null ? "–" : `${salinity.left_out_error_pct.toFixed(1)} %`;
    const cells = [
      [name, disagrees && [" ", badge("disagrees")]],
      holds_for ?? "–",
      scale.text(salinity.own),
      scale.text(salinity.model),
      miss,
      formatNumber(ratio.own),
      formatNumber(ratio.model),
    ];
    return tableRow(cells, disagrees ? "flagged" : "plain");
  });
  const headings = [
    "Scan",
    "In",
    `Its S* (${scale.unit})`,
    "Model's S*",
    termOf("left_out_error"),
    "Its σ*",
    "Model's σ*",
  ];
  return table("Each scan against the model", headings, rows);
}
