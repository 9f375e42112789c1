// The Winsor type against salinity and one other variable: the fish diagram and the activity map.
import { formatNumber } from "../words/numbers.js";
import { COLOURS, TYPE_COLOURS } from "../words/tables.js";
import { axis } from "./plot.js";

const LABELS = { I: "Type I", III: "Type III", II: "Type II", IV: "One phase", none: "No micelles" };

/** `across` is the other variable: its axis's `title`, and its value `now`. */
export function mapPlot(map, across, typeIii, scale) {
  const x = map.x.values;
  const y = map.y.values.map(scale.show);
  const traces = [hoverTrace(map, across, scale)];
  const present = new Set([...map.layers.map((layer) => layer.winsor_type), ...map.winsor_type.flat()]);
  const keys = Object.entries(LABELS)
    .filter(([type]) => present.has(type))
    .map(([type, label]) => ({ label, colour: TYPE_COLOURS[type], mark: "area" }));
  if (typeIii) {
    traces.push({
      name: "Type III",
      x: [across.now, across.now],
      y: [typeIii.lower ?? map.y.values[0], typeIii.upper ?? map.y.values.at(-1)].map(scale.show),
      mode: "lines+markers",
      line: { color: COLOURS.given, width: 1.5 },
      marker: { symbol: "line-ew-open", size: 9 },
      hovertemplate: `Type III of this recipe ends at %{y:,.3~r} ${scale.unit}<extra></extra>`,
    });
  }
  const layout = {
    xaxis: axis(across.title, { range: [x[0], x.at(-1)], showgrid: false }),
    yaxis: axis(scale.axis, { range: [y[0], y.at(-1)], showgrid: false }),
    plot_bgcolor: TYPE_COLOURS.IV,
    shapes: map.layers.map((layer) => layerShape(layer, scale)),
  };
  return { traces, layout, keys: [...keys, { label: "This tube", colour: COLOURS.given, mark: "line" }] };
}

function layerShape({ winsor_type, outlines }, scale) {
  const closed = ({ x, y }) => `M${x.map((each, k) => `${each},${scale.show(y[k])}`).join("L")}Z`;
  return {
    name: LABELS[winsor_type],
    type: "path",
    path: outlines.map(closed).join(""),
    layer: "below",
    fillcolor: TYPE_COLOURS[winsor_type],
    line: { width: 0 },
  };
}

/** The grid's cells cannot be seen. They only answer the pointer. */
function hoverTrace(map, across, scale) {
  const text = map.winsor_type.map((types, row) =>
    types.map((type, column) => {
      const tension = map.ift_mn_per_m[row][column];
      return LABELS[type] + (tension ? `, ${formatNumber(tension, 2)} mN/m` : "");
    }),
  );
  return {
    type: "heatmap",
    x: map.x.values,
    y: map.y.values.map(scale.show),
    z: text.map((row) => row.map(() => 0)),
    text,
    opacity: 0,
    showscale: false,
    hovertemplate: `%{text}<br>%{y} ${scale.unit}<br>${across.title}: %{x:.3~r}<extra></extra>`,
  };
}
