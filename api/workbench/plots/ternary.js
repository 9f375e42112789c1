// Ternary diagrams. A point is three fractions: of the left corner, the right corner and the top.
// They are drawn on ordinary axes, since a microemulsion's features lie along the base, which has to be stretched.
import { asText, axis, COLOURS, faded, withGaps } from "./plot.js";

const STEPS = [0.2, 0.4, 0.6, 0.8];
const OUTLINE = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
  [1, 0, 0],
];
const GRID = STEPS.flatMap((step) => [
  [
    [step, 1 - step, 0],
    [step, 0, 1 - step],
  ],
  [
    [1 - step, step, 0],
    [0, step, 1 - step],
  ],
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
    key: { label: "90 % error band", colour: faded(COLOURS.blue, 0.25), mark: "area" },
    style: { mode: "none", fill: "toself", fillcolor: faded(COLOURS.blue, 0.15), hoveron: "points" },
  },
  triangles: {
    key: { label: "Three phases", colour: faded(COLOURS.green, 0.35), mark: "area" },
    style: {
      ...lines("", COLOURS.green, 1).style,
      fill: "toself",
      fillcolor: faded(COLOURS.green, 0.25),
      hoveron: "points",
    },
  },
  tieLines: lines("Tie line", COLOURS.grey, 1),
  binodals: lines("Binodal", COLOURS.blue, 2),
  fitted: lines("Fitted tie line", COLOURS.grey, 1.2),
  measured: {
    key: { label: "Measured", colour: COLOURS.vermilion, mark: "dot" },
    style: {
      ...lines("", COLOURS.vermilion, 1, "dot").style,
      mode: "lines+markers",
      marker: { size: 7 },
      cliponaxis: false,
    },
  },
  fittedTriangles: lines("Fitted triangle", COLOURS.green, 1.2),
  measuredTriangles: lines("Measured triangle", COLOURS.vermilion, 2, "dash"),
  cloudPoints: points("Cloud point", COLOURS.purple, "dot", { size: 7 }),
  plaitPoints: points("Plait point", COLOURS.ink, "ring", { size: 8, symbol: "circle-open" }),
  feed: points("This mixture", COLOURS.ink, "dot", { size: 9 }),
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

/** `scene` has a list of polylines for any of LAYERS. With `baseHeight`, a second panel stretches the base to there. */
export function ternaryPlot(scene, corners, baseHeight) {
  const shown = Object.keys(LAYERS).filter((name) => scene[name]?.some((polyline) => polyline.length));
  const fractions = corners.map((name, k) => `${asText(name)} %{customdata[${k}]:.2%}`).join("<br>");
  const layers = () =>
    shown.map((name) => {
      const { key, style } = LAYERS[name];
      return {
        name: key.label,
        ...placed(scene[name]),
        ...style,
        hovertemplate: `${key.label}<br>${fractions}<extra></extra>`,
      };
    });
  const traces = [backdrop(GRID, COLOURS.grid), backdrop([OUTLINE], COLOURS.grey), labels(corners), ...layers()];
  const layout = {
    margin: { l: baseHeight ? 50 : 6, r: 14, t: 6, b: baseHeight ? 44 : 6, autoexpand: false },
    xaxis: { visible: false, range: [-0.08, 1.08], constrain: "domain" },
    yaxis: {
      visible: false,
      range: [-0.14, 1.09],
      scaleanchor: "x",
      scaleratio: Math.sqrt(3) / 2,
      constrain: "domain",
    },
  };
  if (baseHeight) {
    traces.push(...layers().map((trace) => ({ ...trace, xaxis: "x2", yaxis: "y2", cliponaxis: true })));
    layout.yaxis.domain = [0.33, 1];
    layout.xaxis2 = axis(`The base, stretched: ${corners[0]} to ${corners[1]}`, {
      anchor: "y2",
      range: [0, 1],
      tickformat: ".0%",
    });
    layout.yaxis2 = axis(corners[2], {
      anchor: "x2",
      domain: [0, 0.3],
      range: [0, baseHeight],
      tickformat: ".1~%",
      nticks: 5,
    });
  }
  return { traces, layout, keys: shown.map((name) => LAYERS[name].key) };
}

function labels([left, right, top]) {
  const label = (x, y, text, position) => ({ x, y, text, position });
  const name = (text) => `<b>${asText(text.length > 24 ? `${text.slice(0, 23)}…` : text)}</b>`;
  const all = [
    label(-0.06, -0.07, name(left), "bottom right"),
    label(1.06, -0.07, name(right), "bottom left"),
    label(0.5, 1.01, name(top), "top center"),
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
