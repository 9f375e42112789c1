// Ternary diagrams. A point is three fractions: of the left corner, the right corner and the top.
// They are drawn on ordinary axes, so that a diagram which lies along the base can be stretched.
import { COLOURS, TYPE_COLOURS } from "../words/tables.js";
import { asText, axis, faded, withGaps } from "./plot.js";

const STEPS = [0.2, 0.4, 0.6, 0.8];
// A diagram that stays under one of these is cut there. They are steps, so that an axis stands still under a slider.
const BASE_HEIGHTS = [0.001, 0.002, 0.005, 0.01, 0.02, 0.04, 0.07, 0.12, 0.2, 0.32];
const OUTLINE = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
  [1, 0, 0],
];
const ofEqualRight = (step) => [
  [1 - step, step, 0],
  [0, step, 1 - step],
];
const GRID = STEPS.flatMap((step) => [
  [
    [step, 1 - step, 0],
    [step, 0, 1 - step],
  ],
  ofEqualRight(step),
  [
    [1 - step, 0, step],
    [0, 1 - step, step],
  ],
]);
const lines = (label, colour, width, dash) => ({
  key: { label, colour, mark: dash ? "dash" : "line" },
  style: { mode: "lines", line: { color: colour, width, dash } },
});
const points = (label, colour, mark, marker) => ({
  key: { label, colour, mark },
  style: { mode: "markers", marker: { color: colour, ...marker }, cliponaxis: false },
});
const LAYERS = {
  band: {
    key: { label: "90 % error band", colour: faded(COLOURS.model, 0.25), mark: "area" },
    style: { mode: "none", fill: "toself", fillcolor: faded(COLOURS.model, 0.15), hoveron: "points" },
  },
  triangles: {
    key: { label: "Three phases", colour: faded(TYPE_COLOURS.III, 0.55), mark: "area" },
    style: {
      ...lines("", TYPE_COLOURS.III, 1).style,
      fill: "toself",
      fillcolor: faded(TYPE_COLOURS.III, 0.45),
      hoveron: "points",
    },
  },
  tieLines: lines("Tie line", COLOURS.guide, 1),
  binodals: lines("Binodal", COLOURS.model, 2),
  fitted: lines("Fitted tie line", COLOURS.model, 1.2),
  measured: {
    key: { label: "Measured", colour: COLOURS.given, mark: "dot" },
    style: {
      ...lines("", COLOURS.given, 1, "dot").style,
      mode: "lines+markers",
      marker: { size: 7 },
      cliponaxis: false,
    },
  },
  fittedTriangles: lines("Fitted triangle", COLOURS.model, 1.2, "dash"),
  measuredTriangles: lines("Measured triangle", COLOURS.given, 2, "dash"),
  cloudPoints: points("Cloud point", COLOURS.given, "ring", { size: 7, symbol: "circle-open" }),
  plaitPoints: points("Plait point", COLOURS.model, "ring", { size: 8, symbol: "circle-open" }),
  feed: points("This mixture", COLOURS.given, "dot", { size: 9 }),
};

function placed(polylines) {
  const all = withGaps(polylines);
  return {
    x: all.map((point) => point && point[1] + point[2] / 2),
    y: all.map((point) => point && point[2]),
    customdata: all.map((point) => point ?? [0, 0, 0]),
  };
}

const backdrop = (polylines, colour) => ({
  ...placed(polylines),
  mode: "lines",
  line: { color: colour, width: 1 },
  hoverinfo: "skip",
});

/** `scene` has a list of polylines for any of LAYERS. If all of it lies low, only the base is shown, unless `isWhole`. */
export function ternaryPlot(scene, corners, isWhole = false) {
  const shown = Object.keys(LAYERS).filter((name) => scene[name]?.some((polyline) => polyline.length));
  const fractions = corners.map((name, k) => `${asText(name)} %{customdata[${k}]:.2%}`).join("<br>");
  const layers = shown.map((name) => {
    const { key, style } = LAYERS[name];
    const hovertemplate = `${key.label}<br>${fractions}<extra></extra>`;
    return { name: key.label, ...placed(scene[name]), ...style, hovertemplate };
  });
  const highest = layers.flatMap(({ y }) => y).reduce((most, y) => Math.max(most, y), 0);
  const baseHeight = !isWhole && highest > 0 && BASE_HEIGHTS.find((height) => height >= 1.05 * highest);
  const { traces, layout } = baseHeight ? baseFrame(corners, baseHeight) : wholeFrame(corners);
  const keys = shown.map((name) => LAYERS[name].key);
  // On a phone, the screen's width limits a triangle's height.
  return { traces: [...traces, ...layers], layout, keys, maxHeight: 0.85 * innerWidth };
}

function wholeFrame(corners) {
  const hidden = { visible: false, constrain: "domain" };
  return {
    traces: [backdrop(GRID, COLOURS.grid), backdrop([OUTLINE], COLOURS.guide), labels(corners)],
    layout: {
      margin: { l: 6, r: 14, t: 6, b: 6, autoexpand: false },
      xaxis: { ...hidden, range: [-0.08, 1.08] },
      yaxis: { ...hidden, range: [-0.14, 1.09], scaleanchor: "x", scaleratio: Math.sqrt(3) / 2 },
    },
  };
}

function baseFrame([left, right, top], height) {
  const corner = (name, x, xanchor) => ({
    text: cornerName(name),
    x,
    xanchor,
    y: 0,
    yanchor: "top",
    yshift: -20,
    xref: "paper",
    yref: "paper",
    showarrow: false,
  });
  return {
    traces: [backdrop(STEPS.map(ofEqualRight), COLOURS.grid), backdrop([OUTLINE], COLOURS.guide)],
    layout: {
      xaxis: axis("", {
        range: [0, 1],
        tickvals: STEPS,
        ticktext: STEPS.map((step) => `${100 * step}%`),
        showgrid: false,
      }),
      yaxis: axis(top, { range: [0, height], tickformat: ".2~%", showline: false }),
      annotations: [corner(left, 0, "left"), corner(right, 1, "right")],
    },
  };
}

const cornerName = (text) => `<b>${asText(text.length > 24 ? `${text.slice(0, 23)}…` : text)}</b>`;

function labels([left, right, top]) {
  const label = (x, y, text, position) => ({ x, y, text, position });
  const all = [
    label(-0.06, -0.07, cornerName(left), "bottom right"),
    label(1.06, -0.07, cornerName(right), "bottom left"),
    label(0.5, 1.01, cornerName(top), "top center"),
    ...STEPS.flatMap((step) => [
      label(step, -0.005, `${100 * step}`, "bottom center"),
      label(1.01 - step / 2, step, `${100 * step}`, "middle right"),
      label((1 - step) / 2 - 0.01, 1 - step, `${100 * step}`, "middle left"),
    ]),
  ];
  const column = (field) => all.map((each) => each[field]);
  return {
    x: column("x"),
    y: column("y"),
    text: column("text"),
    textposition: column("position"),
    mode: "text",
    textfont: { size: 11 },
    hoverinfo: "skip",
  };
}
