// What the plots against salinity share: panels one above another, with Type III and the optimum marked on all.
import { COLOURS, TYPE_COLOURS } from "../words/tables.js";
import { axis, faded, logAxis } from "./plot.js";

const GAP = 0.05;

export const TYPE_III_KEY = { label: "Type III", colour: faded(TYPE_COLOURS.III, 0.35), mark: "area" };
export const OPTIMUM_KEY = { label: "Optimum", colour: COLOURS.guide, mark: "dash" };

/** The `yaxis` of a trace in the panel at `index`, counted from the top. */
export const panelAxis = (index) => (index ? `y${index + 1}` : "y");

/** A panel is { title, weight, isLog } and any other settings of its axis. `salinities` is the range to show. */
export function panelsLayout(panels, salinities, scale) {
  const xaxis = axis(scale.axis, { range: salinities.map(scale.show), anchor: panelAxis(panels.length - 1) });
  const layout = { xaxis };
  const perWeight = (1 - GAP * (panels.length - 1)) / panels.reduce((sum, { weight }) => sum + weight, 0);
  let top = 1;
  panels.forEach(({ title, weight, isLog, ...settings }, index) => {
    const domain = [Math.max(0, top - weight * perWeight), top];
    layout[panelAxis(index).replace("y", "yaxis")] = (isLog ? logAxis : axis)(title, { domain, ...settings });
    top = domain[0] - GAP;
  });
  return layout;
}

export function landmarks({ typeIii, optimum }, [start, stop], scale) {
  const upright = (name, from, to) => ({ name, yref: "paper", y0: 0, y1: 1, x0: scale.show(from), x1: scale.show(to) });
  const shapes = [];
  if (typeIii) {
    const band = upright("Type III", typeIii.lower ?? start, typeIii.upper ?? stop);
    shapes.push({
      ...band,
      type: "rect",
      layer: "below",
      fillcolor: faded(TYPE_COLOURS.III, 0.18),
      line: { width: 0 },
    });
  }
  if (optimum != null) {
    const line = { color: COLOURS.guide, width: 1, dash: "dot" };
    shapes.push({ ...upright("Optimum", optimum, optimum), type: "line", line });
  }
  return shapes;
}

/** Salinities that show Type III with room on both sides, from a flash of the formulation. */
export function salinitiesAround({
  type_iii_window: widest,
  type_iii_range: own,
  optimum_salinity,
  effective_salinity,
}) {
  const centre = optimum_salinity || effective_salinity || 1;
  const relativeWidth = widest?.upper && widest.optimum ? (widest.upper - (widest.lower ?? 0)) / widest.optimum : 0.5;
  const reach = Math.max(0.15, Math.min(1.4 * relativeWidth, 1.5));
  return [centre * Math.max(0.05, 1 - 0.85 * reach), Math.max(centre * (1 + 1.15 * reach), 1.1 * (own?.upper ?? 0))];
}
