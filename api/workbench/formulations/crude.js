// The form for what a real crude adds: dissolved gas, and the soap that alkali makes of its acids.
import { disclosure, hint, row } from "../page/parts.js";
import { alkaliFields } from "./brine.js";
import { SIZES } from "./chemicals.js";

const CRUDE = ["gas_oil_ratio_sm3_per_sm3", "acid_number_mg_koh_per_g", "density_g_per_ml", "molar_mass_g_per_mol"];

export const crudeSection = (form) =>
  disclosure("A live or acidic crude", row(CRUDE.map((name) => form.number(`formulation.oil.${name}`))));

/** Without a salinity `scale`, the soap's own optimum is left for a campaign to find. */
export function soapSection(form, scale) {
  const field = (name, options) => form.number(`formulation.soap.${name}`, options);
  const optimum = scale && [
    field("optimum_salinity", { label: "Soap's S*", scale }),
    field("optimum_solubilization_ratio", { label: "Soap's σ*" }),
  ];
  return disclosure(
    "Soap, from alkali",
    hint(
      scale
        ? "Leave it blank for none. Soap needs the crude's acid number and density."
        : "With the crude's acid number and density, alkali scans at several oil fractions give the soap.",
    ),
    alkaliFields(form, scale),
    row(
      field("conversion", { placeholder: "if known" }),
      optimum,
      SIZES.map((name) => field(name)),
    ),
  );
}
