// A scan's readings with the fitted curves through them.
import { COLOURS } from "../words/tables.js";
import { faded, rangeAround } from "./plot.js";
import { landmarks, OPTIMUM_KEY, panelAxis, panelsLayout, TYPE_III_KEY } from "./salinity.js";

const RATIO = "Ratio (mL/mL)";
const VOLUME = "Volume fraction";
const TENSION = "Tension (mN/m)";
const series = (panel, label, colour, symbol) => ({ panel, label, colour, symbol });
const SERIES = {
  oil_ratio: series(RATIO, "Oil ratio", COLOURS.oil, "circle"),
  water_ratio: series(RATIO, "Water ratio", COLOURS.brine, "square"),
  pipette_oil_ratio: series(RATIO, "Oil ratio, from levels", COLOURS.oil, "circle"),
  pipette_water_ratio: series(RATIO, "Water ratio, from levels", COLOURS.brine, "square"),
  excess_oil: series(VOLUME, "Excess oil", COLOURS.oil, "circle"),
  microemulsion: series(VOLUME, "Microemulsion", COLOURS.microemulsion, "triangle-up"),
  excess_brine: series(VOLUME, "Excess brine", COLOURS.brine, "square"),
  ift_mn_per_m: series(TENSION, "Tension", COLOURS.microemulsion, "triangle-down"),
  oil_ift_mn_per_m: series(TENSION, "Tension against oil", COLOURS.oil, "circle"),
  water_ift_mn_per_m: series(TENSION, "Tension against brine", COLOURS.brine, "square"),
};
// A tension's band can span many decades. Its axis goes this factor beyond the readings, and no further.
const TENSION_MARGIN = 3;
const TYPES_UPWARD = ["I", "III", "II", "IV", "none"];

/** A fit stored by an earlier release has no labels. */
export const tubeLabel = ({ label, point }) => label ?? String(point + 1);

/**
 * `residuals`, `bands` and `tubes` are a fit's. A series without a band gets a line through its predicted values.
 * A campaign's scan has no `tubes`, and gives their `labels`.
 */
export function readingsPlot({ residuals, bands = [], tubes = [], labels = [], typeIii, optimum, crossing }, scale) {
  const names = [...new Set(residuals.map((reading) => reading.series))];
  const titles = [...new Set(names.map((name) => SERIES[name].panel))];
  const labelOf = (point) => tubeLabel(tubes[point] ?? { point, label: labels[point] });
  const traces = names.flatMap((name) => {
    const readings = residuals.filter((reading) => reading.series === name).sort((a, b) => a.x - b.x);
    const band = bands.find((each) => each.series === name);
    const curve = band ?? { x: readings.map(({ x }) => x), predicted: readings.map(({ predicted }) => predicted) };
    const own = [...curveTraces(curve, SERIES[name], scale), readingsTrace(readings, SERIES[name], labelOf, scale)];
    if (readings.some(({ outlier }) => outlier)) own.push(outliersTrace(readings, scale));
    return own.map((trace) => ({ ...trace, yaxis: panelAxis(titles.indexOf(SERIES[name].panel)) }));
  });
  const crossingPanel = crossing ? titles.indexOf(RATIO) : -1;
  if (crossingPanel >= 0) traces.push({ ...crossingTrace(crossing, scale), yaxis: panelAxis(crossingPanel) });
  const panels = titles.map((title) => panelFor(title, residuals));
  if (tubes.length) {
    traces.push(...typeTraces(tubes, scale).map((trace) => ({ ...trace, yaxis: panelAxis(panels.length) })));
    panels.push(typesPanel(tubes));
  }
  const salinities = rangeAround([...residuals.map(({ x }) => x), ...tubes.map(({ salinity }) => salinity)], 0.03);
  const keys = [
    ...names.map((name) => ({ ...SERIES[name], mark: "dot" })),
    residuals.some(({ outlier }) => outlier) && { label: "Outlier", colour: COLOURS.doubt, mark: "ring" },
    bands.length > 0 && { label: "95 % band", colour: faded(COLOURS.guide, 0.4), mark: "area" },
    crossing && { label: "Crossing, with no model", colour: COLOURS.given, mark: "line" },
    typeIii && TYPE_III_KEY,
    optimum && OPTIMUM_KEY,
    tubes.some(({ seen }) => seen) && { label: "Type seen", colour: COLOURS.given, mark: "dot" },
    tubes.length > 0 && { label: "Type fitted", colour: COLOURS.model, mark: "ring" },
  ];
  const shapes = landmarks({ typeIii, optimum }, salinities, scale);
  // Volumes have no place for the crossing's ratio.
  if (crossing && crossingPanel < 0) shapes.push(crossingLine(crossing, scale));
  return { traces, layout: { ...panelsLayout(panels, salinities, scale), shapes }, keys: keys.filter(Boolean) };
}

function crossingTrace({ salinity, solubilization_ratio: ratio }, scale) {
  const bar = ({ value, interval }, show) => ({
    array: [show(interval[1]) - show(value)],
    arrayminus: [show(value) - show(interval[0])],
    color: COLOURS.given,
    width: 3,
  });
  return {
    name: "Crossing",
    x: [scale.show(salinity.value)],
    y: [ratio.value],
    error_x: bar(salinity, scale.show),
    error_y: bar(ratio, Number),
    mode: "markers",
    marker: { color: COLOURS.given, size: 4 },
    hovertemplate: `The curves cross at %{x} ${scale.unit}<br>Ratio: %{y}<extra></extra>`,
  };
}

function crossingLine({ salinity }, scale) {
  const x = scale.show(salinity.value);
  return { name: "Crossing", type: "line", yref: "paper", x0: x, x1: x, y0: 0, y1: 1, line: { color: COLOURS.given } };
}

function panelFor(title, residuals) {
  const observed = residuals.filter((each) => SERIES[each.series].panel === title).map((each) => each.observed);
  if (title === TENSION) {
    const ends = [Math.min(...observed) / TENSION_MARGIN, Math.max(...observed) * TENSION_MARGIN];
    const dtick = ends[1] > 30 * ends[0] ? 1 : "D2";
    return { title, weight: 4, isLog: true, range: ends.map(Math.log10), dtick };
  }
  return { title, weight: 5, range: [Math.min(0, rangeAround(observed)[0]), 1.2 * Math.max(...observed)] };
}

function curveTraces({ x: salinities, predicted, fit_lower, fit_upper }, { label, colour }, scale) {
  const x = salinities.map(scale.show);
  const hovertemplate = `${label}, fitted: %{y}<br>%{x} ${scale.unit}<extra></extra>`;
  const line = { name: `${label}, fitted`, x, y: predicted, mode: "lines", line: { color: colour }, hovertemplate };
  if (!fit_lower) return [line];
  const edge = { x, mode: "lines", line: { width: 0 }, hoverinfo: "skip" };
  return [{ ...edge, y: fit_lower }, { ...edge, y: fit_upper, fill: "tonexty", fillcolor: faded(colour, 0.2) }, line];
}

function readingsTrace(readings, { label, colour, symbol }, labelOf, scale) {
  return {
    name: label,
    x: readings.map(({ x }) => scale.show(x)),
    y: readings.map(({ observed }) => observed),
    text: readings.map(({ point, outlier }) => `Tube ${labelOf(point)}${outlier ? ", an outlier" : ""}`),
    error_y: { array: readings.map((each) => each.standard_deviation), color: colour, thickness: 1, width: 2 },
    mode: "markers",
    marker: { color: colour, size: 8, symbol },
    hovertemplate: `%{text}, %{x} ${scale.unit}<br>${label}: %{y}<extra></extra>`,
  };
}

function outliersTrace(readings, scale) {
  const outliers = readings.filter(({ outlier }) => outlier);
  return {
    name: "Outlier",
    x: outliers.map(({ x }) => scale.show(x)),
    y: outliers.map(({ observed }) => observed),
    mode: "markers",
    marker: { color: COLOURS.doubt, size: 17, symbol: "circle-open", line: { width: 2 } },
    hoverinfo: "skip",
  };
}

function typesPanel(tubes) {
  const types = TYPES_UPWARD.filter((type) => tubes.some(({ seen, fitted }) => type === seen || type === fitted));
  return {
    title: "Type",
    weight: 1.5,
    type: "category",
    dtick: 1,
    categoryarray: types,
    range: [-0.6, types.length - 0.4],
  };
}

function typeTraces(tubes, scale) {
  const trace = (which, marker) => ({
    name: `Type ${which}`,
    x: tubes.map(({ salinity }) => scale.show(salinity)),
    y: tubes.map((tube) => tube[which]),
    text: tubes.map((tube) => `Tube ${tubeLabel(tube)}`),
    mode: "markers",
    marker,
    hovertemplate: `%{text}, %{x} ${scale.unit}<br>Type %{y} ${which}<extra></extra>`,
  });
  return [
    trace("fitted", { color: COLOURS.model, size: 12, symbol: "circle-open" }),
    trace("seen", { color: COLOURS.given, size: 6 }),
  ];
}
