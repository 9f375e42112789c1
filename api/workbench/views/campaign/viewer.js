// The campaign's scans one by one: each one's readings with the model, and all their optima in a table.
import { fill, h } from "../../page/dom.js";
import { labelled, select } from "../../page/form.js";
import { badge, disclosure, hint, reveal, stack, table, tableRow } from "../../page/parts.js";
import { warnings } from "../../page/warnings.js";
import { plot } from "../../plots/plot.js";
import { readingsPlot } from "../../plots/readings.js";
import { formatNumber } from "../../words/numbers.js";
import { termOf } from "../../words/terms.js";

const CHOOSER = {
  label: "Scan",
  help: "The points are its readings. The lines join the model's values at the same salinities.",
};

const isDoubted = (scan) => scan.warnings.some(({ level }) => level === "doubt");

/** Its `remedy` opens it at the first scan that has doubts of its own, if one has. */
export async function scanViewer({ campaign: { scans }, residuals }, scale) {
  const picture = plot("One scan and the model", 340);
  const remarks = stack();
  const names = scans.map(({ name }) => name);
  const chooser = select(names, names[0], show);

  async function show(name) {
    const scan = scans.find((each) => each.name === name);
    const own = residuals
      .filter((reading) => reading.scan === name)
      .map((reading) => ({ ...reading, point: reading.point - scan.first_point }));
    chooser.value = name;
    picture.element.hidden = !own.length;
    fill(
      remarks,
      scan.holds_for && hint(`In ${scan.holds_for}.`),
      !own.length && hint("This scan has types alone, and so no curves."),
      warnings(scan.warnings),
    );
    const marks = { optimum: scan.optimum_salinity.model, crossing: scan.crossing };
    if (own.length) await picture.draw(readingsPlot({ residuals: own, labels: scan.tube_labels, ...marks }, scale));
  }

  const doubted = scans.find(isDoubted)?.name;
  function showDoubted() {
    reveal(chooser);
    return show(doubted);
  }

  await show((scans.find(({ disagrees }) => disagrees) ?? scans[0]).name);
  // In a card of its own, a scan's doubts do not move to the campaign's figures.
  const oneScan = h("div.card", h("div.columns", stack(labelled(CHOOSER, chooser), remarks), picture.element));
  return {
    element: disclosure("Each scan", oneScan, comparisonTable(scans, scale)),
    remedy: doubted && { label: `Look at ${doubted}`, action: showDoubted },
  };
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
