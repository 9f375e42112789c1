// A liquid-liquid diagram: a triangle for three components, or temperature against composition for two.
import { formatNumber } from "../words/numbers.js";
import { COLOURS } from "../words/tables.js";
import { axis, clamp, rangeAround } from "./plot.js";
import { ternaryPlot } from "./ternary.js";

const liquidsOf = (lines = []) => lines.map(({ liquids }) => liquids);
const closed = (corners) => [...corners, corners[0]];

/** `diagram` is a reply from lle/diagram, or one of a fit's diagrams. */
export function liquidsPlot(diagram) {
  if (diagram.components.length === 2) return solubilityPlot(diagram);
  const fitted = liquidsOf(diagram.fitted_tie_lines);
  const scene = {
    band: diagram.band,
    triangles: diagram.triangles.map(closed),
    tieLines: fitted.length ? [] : diagram.regions.flatMap((region) => region.tie_lines),
    binodals: diagram.regions.flatMap((region) => region.binodals),
    fitted,
    measured: liquidsOf(diagram.measured_tie_lines),
    fittedTriangles: liquidsOf(diagram.fitted_triangles).map(closed),
    measuredTriangles: liquidsOf(diagram.measured_triangles).map(closed),
    cloudPoints: liquidsOf(diagram.cloud_points),
    plaitPoints: [diagram.plait_points],
    feed: diagram.feed ? [[diagram.feed]] : [],
  };
  return ternaryPlot(scene, diagram.components);
}

function solubilityPlot({ components, basis, solubility, critical_points, measured_tie_lines, cloud_points = [] }) {
  // A line needs several temperatures, with one gap at each.
  const isOneCurve =
    solubility.length > 1 && new Set(solubility.map((gap) => gap.temperature_k)).size === solubility.length;
  const top = critical_points.map((point) => [point.mole_fraction, point.temperature_k]);
  // Both branches run on into a critical point.
  const branch = (side) =>
    [...solubility.map((gap) => [gap[side], gap.temperature_k]), ...top].sort(([, a], [, b]) => a - b);
  const placed = (observations) =>
    observations.flatMap(({ liquids, temperature_k }) => liquids.map(([first]) => [first, temperature_k]));
  const layers = [
    {
      label: "Solubility",
      colour: COLOURS.model,
      mark: isOneCurve ? "line" : "dot",
      points: solubility.length ? [...branch("lean"), [null, null], ...branch("rich")] : [],
    },
    { label: "Critical point", colour: COLOURS.model, mark: "ring", points: top },
    { label: "Measured", colour: COLOURS.given, mark: "dot", points: placed(measured_tie_lines) },
    { label: "Cloud point", colour: COLOURS.given, mark: "ring", points: placed(cloud_points) },
  ].filter(({ points }) => points.length);
  const traces = layers.map(({ label, colour, mark, points }) => ({
    name: label,
    x: points.map(([fraction]) => fraction),
    y: points.map(([, temperature]) => temperature),
    mode: mark === "line" ? "lines" : "markers",
    marker: {
      color: colour,
      size: colour === COLOURS.model ? 11 : 7,
      symbol: mark === "ring" ? "circle-open" : "circle",
    },
    line: { color: colour },
    cliponaxis: false,
  }));
  const points = layers.flatMap((layer) => layer.points).filter(([fraction]) => fraction !== null);
  if (points.length < 2) return null;
  const range = rangeAround(points.map(([fraction]) => fraction)).map((end) => clamp(end, [0, 1]));
  const temperatures = [...new Set(points.map(([, temperature]) => temperature))];
  const layout = { xaxis: axis(`${components[0]}, ${basis} fraction`, { range }), yaxis: axis("Temperature (K)") };
  if (temperatures.length === 1) {
    // One temperature needs no scale, and its liquids lie on one line.
    const x = points.map(([fraction]) => fraction);
    const line = { color: COLOURS.guide, width: 1 };
    traces.unshift({ x, y: x.map(() => temperatures[0]), mode: "lines", line, hoverinfo: "skip" });
    layout.yaxis = axis("", {
      tickvals: temperatures,
      ticktext: [`${formatNumber(temperatures[0], 5)} K`],
      showgrid: false,
    });
    return { traces, layout, keys: layers, maxHeight: 130 };
  }
  return { traces, layout, keys: layers };
}
