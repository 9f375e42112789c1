// The four plots. The scan and the maps span all salinities, so a new salinity only moves their cursors.
import { scanRequest } from "../../formulations/optimum.js";
import { activeDose } from "../../formulations/recipe.js";
import { h } from "../../page/dom.js";
import { labelled } from "../../page/form.js";
import { card, stack, subheading } from "../../page/parts.js";
import { mapPlot } from "../../plots/map.js";
import { microemulsionTernary } from "../../plots/microemulsion.js";
import { plot } from "../../plots/plot.js";
import { scanPlot } from "../../plots/scan.js";
import { call } from "../../server/calls.js";

const TITLES = {
  scan: { label: "Salinity scan", help: "What a rack of tubes would show. The upright line is the salinity above." },
  ternary: {
    label: "Ternary diagram",
    help: "The phases at this salinity for any mixture of brine, oil and surfactant, in vol %. Unless it is whole, its base is stretched upward. Each corner includes the co-solvent that it holds.",
  },
  fish: {
    label: "Fish diagram",
    help: "The type against the dose of all surfactant. Type III is the fish's body, and one phase its tail.",
  },
  activity: {
    label: "Activity map",
    help: "The type against the share of oil. With an acidic crude and alkali, more oil makes more soap, and the band falls.",
  },
};
const MAP_POINTS = { across: 70, salinity: 70 };

export function pictures(scale) {
  const heights = { scan: 450, ternary: 300, fish: 300, activity: 300 };
  const plots = Object.fromEntries(
    Object.entries(TITLES).map(([name, { label }]) => [name, plot(label, heights[name])]),
  );
  const wholeTriangle = h("input", { type: "checkbox", onchange: drawTernary });
  const scan = stack(subheading(TITLES.scan), plots.scan.element);
  const others = h(
    "div.columns.thirds",
    card(TITLES.ternary, plots.ternary.element, labelled({ label: "The whole triangle" }, wholeTriangle, "tick")),
    card(TITLES.fish, plots.fish.element),
    card(TITLES.activity, plots.activity.element),
  );
  let lastDiagram = null;
  let drawnFor = null;

  function mapRequest(conditions, variable, [start, stop], salinities) {
    const y = { variable: "salinity", start: salinities[0], stop: salinities[1], points: MAP_POINTS.salinity };
    return {
      path: "microemulsion/map",
      json: { ...conditions, x: { variable, start, stop, points: MAP_POINTS.across }, y },
    };
  }

  async function drawSweeps(conditions, flash, salinities) {
    const { surfactants, oil_fraction = 0.5, soap, model } = conditions.formulation;
    // Across a map, soap moves the optimum anywhere between its own and the surfactant's.
    const optima = soap ? [0.7 * soap.optimum_salinity, 1.3 * (model.optimum_salinity ?? salinities[0])] : [];
    const mapped = [Math.min(...salinities, ...optima), Math.max(...salinities, ...optima)];
    const dose = surfactants.reduce((sum, each) => sum + activeDose(each), 0);
    const mostDose = Math.min(40, Math.max(12, 2 * dose));
    const requests = [
      scanRequest(conditions, salinities),
      mapRequest(conditions, "surfactant_wt_pct", [mostDose / 150, mostDose], mapped),
      mapRequest(conditions, "oil_fraction", [Math.min(0.05, oil_fraction), Math.max(0.8, oil_fraction)], mapped),
    ];
    const [scan, fish, activity] = await Promise.all(requests.map(call));
    const typeIii = flash.type_iii_range;
    await plots.scan.draw(scanPlot(scan, flash, scale));
    await plots.fish.draw(mapPlot(fish, { title: "All surfactant (wt%)", now: dose }, typeIii, scale));
    await plots.activity.draw(mapPlot(activity, { title: "Oil fraction", now: oil_fraction }, typeIii, scale));
  }

  function drawTernary() {
    const ternary = microemulsionTernary(lastDiagram, wholeTriangle.checked);
    // A zoom lasts until more than the salinity changes.
    const uirevision = `${drawnFor} ${ternary.layout.yaxis.range}`;
    return plots.ternary.draw({ ...ternary, layout: { ...ternary.layout, uirevision } });
  }

  async function show({ conditions, flash, diagram, salinity, salinities }) {
    const swept = { ...conditions, salinity: undefined };
    const key = JSON.stringify([swept, salinities]);
    if (key !== drawnFor) {
      drawnFor = null;
      await drawSweeps(swept, flash, salinities);
      drawnFor = key;
    }
    lastDiagram = diagram;
    await drawTernary();
    plots.scan.moveCursor("x", scale.show(salinity));
    for (const map of [plots.fish, plots.activity]) map.moveCursor("y", scale.show(salinity));
  }

  return { scan, others, show };
}
