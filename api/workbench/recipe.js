// The form for a formulation's chemicals and model.
import { button, card, h } from "./dom.js";
import { labelled, select } from "./form.js";

export const UNITS = { ppm: "ppm", wt_pct: "wt%", mg_per_l: "mg/L", g_per_100ml: "g/100 mL", meq_per_ml: "meq/mL" };
export const SIZES = {
  molar_mass_g_per_mol: "Molar mass (g/mol)",
  head_area_angstrom2: "Head area (Å²)",
  density_g_per_ml: "Density (g/mL)",
};
export const HLD_PROPERTIES = {
  characteristic_curvature: "Cc",
  eacn_coefficient: "K, per EACN",
  temperature_coefficient_per_k: "α, per K",
};
const PROPERTIES = {
  surfactants: { ...SIZES, ...HLD_PROPERTIES },
  cosolvents: { k_oil: "K, oil over brine", k_surfactant: "K, film over brine", hld_per_wt_pct: "HLD per wt%", ...SIZES },
};
const MODELS = { net_curvature: "HLD-NAC, net curvature", lobes: "HLD-NAC, Khorsandi-Johns", hand: "Hand" };

export const modelName = (model) => (model.type === "hand" ? "hand" : model.type_i_lobe || model.type_ii_lobe ? "lobes" : "net_curvature");

export function recipeCards(formulation, field, { restructure, switchModel }) {
  function chemicals(group, noun) {
    const rows = (formulation[group] ??= []).map((_, index) => {
      const path = `formulation.${group}.${index}`;
      const properties = Object.entries(PROPERTIES[group]).map(([name, label]) => field.number(`${path}.${name}`, label, { placeholder: "catalog" }));
      const remove = button(`Remove ${noun.toLowerCase()} ${index + 1}`, () => restructure(formulation[group].splice(index, 1)), "quiet");
      return h("div.chemical", {},
        h("div.row", {}, field.text(`${path}.name`, `${noun} ${index + 1}`, group), field.number(`${path}.wt_pct`, "wt%", { kind: "short" })),
        h("details", {}, h("summary", {}, "Properties"), h("div.actions", {}, properties, remove)));
    });
    return [rows, button(`+ Add a ${noun.toLowerCase()}`, () => restructure(formulation[group].push({ wt_pct: 0.5 })), "link")];
  }
  const chooser = select(MODELS, modelName(formulation.model), (event) => switchModel(event.target.value));
  return [
    card("Chemicals", chemicals("surfactants", "Surfactant"), chemicals("cosolvents", "Co-solvent"),
      h("div.row", {},
        field.text("formulation.oil.name", "Oil", "oils"),
        field.number("formulation.oil_fraction", "Oil volume fraction"),
        field.choice("formulation.concentration_basis", "wt% of", { aqueous: "Aqueous solution", total: "Total mixture" }),
        field.number("formulation.temperature_c", "Measured at (°C)"))),
    card("Model", labelled("Model", chooser), h("div.row", {}, modelFields(formulation, field))),
  ];
}

function modelFields({ model, salinity_unit }, field) {
  const unit = UNITS[salinity_unit];
  const labels = { optimum_salinity: `Optimum (${unit})` };
  if (model.type === "hand") {
    Object.assign(labels, { lower_salinity: `Lower limit (${unit})`, upper_salinity: `Upper limit (${unit})` });
    ["zero salinity", "the optimum", "twice it"].forEach((where, k) => (labels[`binodal_heights.${k}`] = `Height at ${where}`));
    Object.assign(labels, { left_plait_point: "Left plait point", right_plait_point: "Right plait point" });
  } else {
    labels.length_angstrom = "Length L (Å)";
    if (model.characteristic_length_angstrom) labels.characteristic_length_angstrom = "ξ* (Å)";
    else labels.optimum_solubilization_ratio = "Optimum ratio σ*";
  }
  if (modelName(model) === "lobes") {
    for (const lobe of ["I", "II"]) {
      for (const name of ["C1", "C2"]) labels[`type_${lobe}_lobe.${name}`.toLowerCase()] = `Type ${lobe} lobe ${name}`;
    }
  }
  return Object.entries(labels).map(([name, label]) => field.number(`formulation.model.${name}`, label));
}
