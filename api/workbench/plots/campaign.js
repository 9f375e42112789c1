// A campaign's scans against its model, and its slugs' chances against their cost.
import { COLOURS } from "../words/tables.js";
import { asText, axis, clamp, rangeAround } from "./plot.js";

/** Each scan's own value of `outcome` against what the other scans predict for it. Null unless two have both. */
export function agreementPlot(scans, outcome, title, show) {
  const known = scans.filter((scan) => scan[outcome].own != null && scan[outcome].left_out != null);
  if (known.length < 2) return null;
  const predicted = (scan) => show(scan[outcome].left_out);
  // A scan that no other resembles can be predicted far off. It is then drawn at the edge, as an arrowhead.
  const sure = known.flatMap((scan) => [scan[outcome].own, scan[outcome].model].map(show));
  const furthest = rangeAround(sure, 0.5);
  const ends = rangeAround([...sure, ...known.map((scan) => clamp(predicted(scan), furthest))], 0.1);
  function symbolOf(value) {
    if (value < ends[0]) return "triangle-left";
    return value > ends[1] ? "triangle-right" : "circle";
  }
  function dots(chosen, label, colour) {
    const reach = (end) =>
      chosen.map((scan) => Math.abs(show(scan[outcome].own_interval[end]) - show(scan[outcome].own)));
    return {
      name: label,
      x: chosen.map((scan) => clamp(predicted(scan), ends)),
      customdata: chosen.map(predicted),
      y: chosen.map((scan) => show(scan[outcome].own)),
      error_y: { array: reach(1), arrayminus: reach(0), color: colour, thickness: 1, width: 2 },
      text: chosen.map(({ name }) => asText(name)),
      mode: label === "Disagrees" ? "markers+text" : "markers",
      textposition: "top center",
      marker: { color: colour, size: 9, symbol: chosen.map(predicted).map(symbolOf) },
      hovertemplate: "%{text}<br>Measured %{y}<br>Predicted %{customdata:,.4~r}<extra></extra>",
    };
  }
  const groups = [
    { label: "Agrees", colour: COLOURS.model, mark: "dot", chosen: known.filter((scan) => !scan.disagrees) },
    { label: "Disagrees", colour: COLOURS.doubt, mark: "dot", chosen: known.filter((scan) => scan.disagrees) },
  ].filter(({ chosen }) => chosen.length);
  const diagonal = { x: ends, y: ends, mode: "lines", line: { color: COLOURS.guide, width: 1 }, hoverinfo: "skip" };
  return {
    traces: [diagonal, ...groups.map(({ chosen, label, colour }) => dots(chosen, label, colour))],
    layout: {
      xaxis: axis(`${title}, from the other scans`, { range: ends }),
      yaxis: axis(`${title}, measured`, { range: [...ends] }),
    },
    keys: groups,
  };
}

/** Null if one slug is both the cheapest and the likeliest. */
export function tradeOffPlot(slugs, chosen) {
  if (slugs.length < 2) return null;
  const doses = ({ wt_pct }) => Object.entries(wt_pct).map(([name, dose]) => `${dose} wt% ${asText(name)}`);
  const trace = {
    x: slugs.map(({ cost }) => cost),
    y: slugs.map(({ chance_pct }) => chance_pct),
    text: slugs.map((slug, k) => [`Slug ${k + 1}`, ...doses(slug)].join("<br>")),
    mode: "lines+markers",
    cliponaxis: false,
    line: { color: COLOURS.guide, width: 1 },
    marker: {
      size: slugs.map((_, k) => (k === chosen ? 15 : 10)),
      color: slugs.map((_, k) => (k === chosen ? COLOURS.given : COLOURS.model)),
      opacity: 1,
    },
    hovertemplate: "%{text}<br>Chance %{y:.0f} %, cost %{x:.3~r}<extra></extra>",
  };
  const range = rangeAround(trace.y, 0.15).map((end) => clamp(end, [0, 100]));
  return {
    traces: [trace],
    layout: { xaxis: axis("Cost of 100 kg of slug"), yaxis: axis("Chance of success (%)", { range }) },
    keys: [{ label: "Chosen", colour: COLOURS.given, mark: "dot" }],
  };
}
