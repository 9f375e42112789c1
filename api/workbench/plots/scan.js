// A predicted salinity scan: ratios, tensions and the phases' volumes.
import { COLOURS, SERIES_COLOURS } from "../words/tables.js";
import { PHASES } from "./pipette.js";
import { asText } from "./plot.js";
import { landmarks, OPTIMUM_KEY, panelAxis, panelsLayout, TYPE_III_KEY } from "./salinity.js";

const LIQUIDS = [
  { label: "Oil", colour: COLOURS.oil, ratio: "oil_ratio", tension: "oil_ift_mn_per_m", excess: "excess_oil" },
  {
    label: "Water",
    colour: COLOURS.brine,
    ratio: "water_ratio",
    tension: "water_ift_mn_per_m",
    excess: "excess_brine",
  },
];
// Away from the optimum one ratio grows without end, and would flatten the crossing.
const RATIO_AXIS_IN_OPTIMA = 3.2;

// A lab can read a liquid's ratio only while some of that liquid is left over.
const ratios = (points, liquid) => points.map((point) => (point[liquid.excess] > 0 ? point[liquid.ratio] : null));

function ratioPanel(optimumRatios) {
  const top = RATIO_AXIS_IN_OPTIMA * Math.max(...optimumRatios.map((ratio) => ratio ?? 0));
  return { title: "Ratio (mL/mL)", weight: 3, ...(top ? { range: [0, top] } : { rangemode: "tozero" }) };
}

export function scanPlot({ points, optimum }, flash, scale) {
  const x = points.map(({ value }) => scale.show(value));
  const salinities = [points[0].value, points.at(-1).value];
  const line = (name, y, colour, panel) => ({
    name,
    x,
    y,
    yaxis: panelAxis(panel),
    mode: "lines",
    line: { color: colour },
  });
  const curves = LIQUIDS.flatMap((liquid) => [
    line(`${liquid.label} ratio`, ratios(points, liquid), liquid.colour, 0),
    line(
      `${liquid.label} tension`,
      points.map((point) => point[liquid.tension]),
      liquid.colour,
      1,
    ),
  ]);
  const volumes = PHASES.toReversed().map(({ name, label, colour }) => ({
    ...line(
      label,
      points.map((point) => 100 * point[name]),
      colour,
      2,
    ),
    stackgroup: "tube",
    fillcolor: colour,
    line: { width: 0, color: colour },
  }));
  const panels = [
    ratioPanel([optimum?.flash.solubilization_ratio.oil]),
    { title: "Tension (mN/m)", weight: 2.6, isLog: true },
    { title: "Volume (%)", weight: 1.6, range: [0, 100], hoverformat: ".1f" },
  ];
  const shapes = landmarks({ typeIii: flash.type_iii_range, optimum: flash.optimum_salinity }, salinities, scale);
  return {
    traces: [...curves, ...volumes],
    layout: { ...panelsLayout(panels, salinities, scale), shapes, hovermode: "x unified" },
    keys: [...LIQUIDS.map(({ label, colour }) => ({ label, colour, mark: "line" })), TYPE_III_KEY, OPTIMUM_KEY],
  };
}

/** Each of `compared` is { name, scan, show }, where `show` brings its salinities to the unit of the axis. */
export function comparedScansPlot(compared, axisTitle) {
  const colourOf = (k) => SERIES_COLOURS[k % SERIES_COLOURS.length];
  const traces = compared.flatMap(({ name, scan: { points }, show }, k) => {
    const line = (what, y, panel, dash) => ({
      name: `${asText(name)}: ${what}`,
      x: points.map(({ value }) => show(value)),
      y,
      yaxis: panelAxis(panel),
      mode: "lines",
      line: { color: colourOf(k), dash },
    });
    const higherTension = points.map((point) => Math.max(...LIQUIDS.map(({ tension }) => point[tension])) || null);
    return [
      line("oil ratio", ratios(points, LIQUIDS[0]), 0, "solid"),
      line("water ratio", ratios(points, LIQUIDS[1]), 0, "dash"),
      line("tension", higherTension, 1, "solid"),
    ];
  });
  const ends = traces.flatMap(({ x }) => [x[0], x.at(-1)]);
  const panels = [
    ratioPanel(compared.map(({ scan }) => scan.optimum?.flash.solubilization_ratio.oil)),
    { title: "Higher tension (mN/m)", weight: 3, isLog: true },
  ];
  return {
    traces,
    layout: panelsLayout(panels, [Math.min(...ends), Math.max(...ends)], { axis: axisTitle, show: (value) => value }),
    keys: [
      ...compared.map(({ name }, k) => ({ label: name, colour: colourOf(k), mark: "line" })),
      { label: "Water ratio", colour: COLOURS.guide, mark: "dash" },
    ],
  };
}
