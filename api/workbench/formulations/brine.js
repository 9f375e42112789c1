// The form for a water analysis, as the lab reports it, and for an alkali.
import { row, stack } from "../page/parts.js";

export const IONS = {
  Na: "Sodium",
  K: "Potassium",
  Ca: "Calcium",
  Mg: "Magnesium",
  Sr: "Strontium",
  Ba: "Barium",
  Cl: "Chloride",
  SO4: "Sulfate",
  HCO3: "Bicarbonate",
};
const UNITS = { mg_per_l: "mg/L", mg_per_kg: "mg/kg (ppm)", meq_per_l: "meq/L" };
const ALKALIS = { "": "None", Na2CO3: "Na₂CO₃", NaOH: "NaOH", NaBO2: "NaBO₂", NaHCO3: "NaHCO₃" };

/** An analysis that came from a sheet may have other ions than the usual ones. */
export function brineFields(form, path, analysis) {
  const others = Object.keys(analysis?.ions ?? {}).filter((ion) => !Object.hasOwn(IONS, ion));
  const field = (ion) => form.number([...path.split("."), "ions", ion], { label: IONS[ion] ?? ion, kind: "short" });
  return stack(
    row(form.choice(`${path}.unit`, UNITS, { label: "The analysis is in" }), form.number(`${path}.specific_gravity`)),
    row([...Object.keys(IONS), ...others].map(field)),
  );
}

/** Without a salinity `scale`, the background is in the unit of the sheet. */
export const alkaliFields = (form, scale) =>
  row(
    form.choice("formulation.alkali.salt", ALKALIS, {
      label: "Alkali that was varied",
      help: "Each salinity is then the total of the alkali and the fixed brine under it.",
    }),
    form.number("formulation.alkali.background_salinity", { scale, placeholder: "0" }),
  );

/** The analysis as a request takes it, or undefined while it lists no ion. */
export function analysisOf(brine) {
  const hasNamedIon = Object.entries(brine ?? {}).some(([field, amount]) => field.endsWith("_mg_per_l") && amount);
  return hasNamedIon || Object.keys(brine?.ions ?? {}).length ? { unit: "mg_per_l", ...brine } : undefined;
}

export const exchangeOf = (exchange) => (exchange?.micelle_constant_ml_per_meq == null ? undefined : exchange);

export const isHard = (brine) => ["Ca", "Mg", "Sr", "Ba"].some((ion) => brine?.ions?.[ion] > 0);
