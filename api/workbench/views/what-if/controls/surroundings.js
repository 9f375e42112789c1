// The forms for what surrounds the chemicals: the oil, the conditions and the brine.
import { brineFields } from "../../../formulations/brine.js";
import { basisField, oilField } from "../../../formulations/chemicals.js";
import { crudeSection, soapSection } from "../../../formulations/crude.js";
import { card, disclosure, hint, row } from "../../../page/parts.js";

export function surroundingsCard(state, form, scale) {
  const analysis = disclosure(
    "The brine's analysis",
    hint("Blank means the formulation's own brine. An analysis gives the salinity too, until you choose another."),
    brineFields(form, "brine", state.brine),
    row(
      form.number("formulation.effective_salinity.calcium_slope", { placeholder: "unknown" }),
      form.number("exchange.micelle_constant_ml_per_meq", { placeholder: "unknown" }),
    ),
  );
  analysis.open = Boolean(state.brine);
  return card(
    "Oil, conditions and brine",
    row(oilField(form), form.number("formulation.oil.eacn", { kind: "short", placeholder: "if known" })),
    row(
      form.number("formulation.temperature_c"),
      form.number("formulation.pressure_mpa", { placeholder: "0.101" }),
      form.number("formulation.oil_fraction", { placeholder: "0.5" }),
      basisField(form),
    ),
    analysis,
    crudeSection(form),
    soapSection(form, scale),
  );
}
