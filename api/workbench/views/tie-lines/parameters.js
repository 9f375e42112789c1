// The form for a liquid model's parameters, whatever shape they have.
import { h } from "../../page/dom.js";
import { subheading, table } from "../../page/parts.js";
import { heading, termOf } from "../../words/terms.js";

export function parameterFields(form, model, names) {
  const cell = (path, label) => form.number(path, { kind: "bare", label });
  const grid = (name, headings, rows) => [
    subheading(heading(name)),
    h("div.editable", table(termOf(name).label, headings, rows)),
  ];
  return Object.entries(model).map(([name, value]) => {
    const path = `model.${name}`;
    const { label } = termOf(name);
    if (name === "salts") {
      return value.map(({ formula }, k) => form.number(`${path}.${k}.molality_mol_per_kg`, { label: formula }));
    }
    if (name !== "type" && typeof value !== "object") return form.number(path);
    // Coefficients of temperature come as objects, and are not edited here.
    if (!Array.isArray(value) || name === "tables" || value[0]?.constructor === Object) return null;
    if (!Array.isArray(value[0])) {
      return grid(name, names, [names.map((each, k) => cell(`${path}.${k}`, `${label} of ${each}`))]);
    }
    const pairs = (one, i) =>
      names.map((other, j) => (i === j ? "" : cell(`${path}.${i}.${j}`, `${label} of ${one} with ${other}`)));
    return grid(
      name,
      ["", ...names],
      names.map((one, i) => [one, ...pairs(one, i)]),
    );
  });
}
