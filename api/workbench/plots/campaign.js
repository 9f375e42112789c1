// A campaign's scans against its model, and its slugs' chances against their cost.
import { asText, axis, COLOURS, rangeAround } from "./plot.js";

/** Each scan's own value of `outcome` against what the other scans predict for it. */
export function agreementPlot(scans, outcome, title, show) {
  const known = scans.filter((scan) => scan[outcome].own != null);
  const predicted = (scan) => show(scan[outcome].left_out ?? scan[outcome].model);
  const ends = rangeAround(
    known.flatMap((scan) => [show(scan[outcome].own), predicted(scan)]),
    0.1,
  );
  function dots(chosen, label, colour) {
    const reach = (end) =>
      chosen.map((scan) => Math.abs(show(scan[outcome].own_interval[end]) - show(scan[outcome].own)));
    return {
      name: label,
      x: chosen.map(predicted),
      y: chosen.map((scan) => show(scan[outcome].own)),
      error_y: { array: reach(1), arrayminus: reach(0), color: colour, thickness: 1, width: 2 },
      text: chosen.map(({ name }) => asText(name)),
      mode: label === "Disagrees" ? "markers+text" : "markers",
      textposition: "top center",
      cliponaxis: false,
      marker: { color: colour, size: 8 },
      hovertemplate: "%{text}<br>Measured %{y}<br>Predicted %{x}<extra></extra>",
    };
  }
  const groups = [
    { label: "Agrees", colour: COLOURS.blue, mark: "dot", chosen: known.filter((scan) => !scan.disagrees) },
    { label: "Disagrees", colour: COLOURS.vermilion, mark: "dot", chosen: known.filter((scan) => scan.disagrees) },
  ].filter(({ chosen }) => chosen.length);
  const diagonal = { x: ends, y: ends, mode: "lines", line: { color: COLOURS.grey, width: 1 }, hoverinfo: "skip" };
  return {
    traces: [diagonal, ...groups.map(({ chosen, label, colour }) => dots(chosen, label, colour))],
    layout: {
      xaxis: axis(`${title}, from the other scans`, { range: ends }),
      yaxis: axis(`${title}, measured`, { range: [...ends] }),
    },
    keys: groups,
  };
}

export function tradeOffPlot(slugs, chosen) {
  const doses = ({ wt_pct }) => Object.entries(wt_pct).map(([name, dose]) => `${dose} wt% ${asText(name)}`);
  const trace = {
    x: slugs.map(({ cost }) => cost),
    y: slugs.map(({ chance_pct }) => chance_pct),
    text: slugs.map((slug, k) => [`Slug ${k + 1}`, ...doses(slug)].join("<br>")),
    mode: "lines+markers",
    cliponaxis: false,
    line: { color: COLOURS.grey, width: 1 },
    marker: {
      size: slugs.map((_, k) => (k === chosen ? 15 : 10)),
      color: slugs.map((_, k) => (k === chosen ? COLOURS.vermilion : COLOURS.blue)),
      opacity: 1,
    },
    hovertemplate: "%{text}<br>Chance %{y:.0f} %, cost %{x:.3~r}<extra></extra>",
  };
  return {
    traces: [trace],
    layout: { xaxis: axis("Cost of 100 kg of slug"), yaxis: axis("Chance of success (%)", { range: [0, 100] }) },
    keys: [{ label: "Chosen", colour: COLOURS.vermilion, mark: "dot" }],
  };
}
