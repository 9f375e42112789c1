// Each tie line, triangle and cloud point of a fit, as measured and as fitted.
import { disclosure, hint, table, tableRow } from "../../page/parts.js";
import { sentenceCase } from "../../words/terms.js";

const fractions = (liquids) => liquids.flat().map((fraction) => fraction?.toFixed(4) ?? "–");

export function observationTables({ lines, triangles, cloud_points, carrier, solvent, basis }, names) {
  const headings = (liquids) => liquids.flatMap((liquid) => names.map((name) => `${liquid}: ${name}`));
  const key = `Mole fractions. R is the raffinate, which is rich in ${carrier}, and E the extract, which is rich in ${solvent}.`;
  return [
    lines.length > 0 &&
      disclosure("Each tie line, measured and fitted", [
        hint(key),
        table("Tie lines", ["Line", "", ...headings(["R", "E"]), ""], lines.flatMap(splitRows)),
      ]),
    triangles.length > 0 &&
      disclosure("Each triangle, measured and fitted", [
        hint(`${key} M is the middle liquid.`),
        table("Triangles", ["Triangle", "", ...headings(["R", "E", "M"]), ""], triangles.flatMap(splitRows)),
      ]),
    cloud_points.length > 0 &&
      disclosure("Each cloud point, and the nearest on the binodal", [
        hint(`Mole fractions. The distance is by ${basis}, and is negative inside the binodal.`),
        table("Cloud points", ["Point", "", "T (K)", ...names, "Distance"], cloud_points.flatMap(cloudRows)),
      ]),
  ];
}

function splitRows({ point, measured, fitted, flags = [] }) {
  return [
    tableRow(
      [String(point + 1), "Measured", ...fractions(measured), flags.map(sentenceCase).join(", ")],
      flags.length ? "flagged" : "plain",
    ),
    tableRow(["", "Fitted", ...fractions(fitted), ""], "faint"),
  ];
}

function cloudRows({ point, temperature_k, measured, fitted, fitted_temperature_k, distance }) {
  const nearest = [fitted_temperature_k?.toFixed(2) ?? "–", ...fractions(fitted ?? measured.map(() => null))];
  return [
    tableRow([String(point + 1), "Measured", temperature_k.toFixed(2), ...fractions(measured), ""], "plain"),
    tableRow(["", "Fitted", ...nearest, ...fractions([distance])], "faint"),
  ];
}
