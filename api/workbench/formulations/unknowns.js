// The changes whose effect on the optimum nobody has measured.
import { valueAt } from "../page/form.js";
import { plain } from "../words/plain.js";
import { isHard } from "./brine.js";
import { chemicalsOf, isSameName, oilName } from "./recipe.js";
import { hasLeftHand, recipeKey, wasInTheScan } from "./reference.js";

const UNMEASURED = {
  "formulation.model.temperature_coefficient_per_k":
    "No scans show how temperature moves it. One that differs in temperature alone would.",
  "formulation.model.pressure_coefficient_per_mpa":
    "No scans show how pressure moves it. One that differs in pressure alone would.",
  "formulation.model.eacn_coefficient": "No scans show how the oil moves it. One that differs in its oil alone would.",
  "formulation.oil.eacn": "This oil's EACN is not known. Enter it if you have it. A scan with this oil gives it.",
};

/** The reasons among a refusal's errors. */
export function unknownsInRefusal({ errors = [] }, conditions) {
  // Where a value was typed, the error is about that value.
  const isUnmeasured = ({ field }) => Object.hasOwn(UNMEASURED, field) && valueAt(conditions, field) == null;
  return errors.filter(isUnmeasured).map(({ field }) => UNMEASURED[field]);
}

export const UNKNOWN_HARDNESS =
  "Calcium and magnesium lower the optimum, by an amount that no scan has measured. A scan in this brine gives it.";

export const lacksCalciumSlope = (formulation) => formulation.effective_salinity?.calcium_slope == null;

// Of a formulation that has a brine of its own, the server says whether another one moves the optimum.
const isHardnessUnknown = (formulation, brine) => isHard(brine) && !formulation.brine && lacksCalciumSlope(formulation);

/** The codes of warnings that the optimum is only the last one that was known. */
export const HELD = ["optimum_held", "unknown_soap"];

/** The reasons why the optimum in this reply, of a flash or of HLD alone, is only the last one that was known. */
export function unknownsInAnswer(reply, { formulation, brine }, handRecipe = recipeKey(formulation)) {
  const newcomers = newChemicals(formulation).map(
    ({ name }) => `${name} was in none of the scans behind this optimum.`,
  );
  const held = reply.warnings.filter(({ code }) => HELD.includes(code)).map(({ message }) => plain(message));
  return [
    ...(newcomers.length ? newcomers : held),
    ...unrecorded(formulation),
    isHardnessUnknown(formulation, brine) && UNKNOWN_HARDNESS,
    hasLeftHand(formulation, handRecipe) &&
      "Hand's parameters hold only for the recipe, oil and temperature that they were found for.",
  ].filter(Boolean);
}

// The catalog's Cc of a newcomer is on another scale than the differences that a campaign finds, so only a typed one counts.
function newChemicals(formulation) {
  if (!formulation.model.optimum_wt_pct) return [];
  const hasOwnSlope = (chemical) => (chemical.characteristic_curvature ?? chemical.hld_per_wt_pct) != null;
  return chemicalsOf(formulation).filter(
    (each) => each.wt_pct > 0 && !wasInTheScan(formulation.model, each) && !hasOwnSlope(each),
  );
}

function unrecorded({ model, oil, temperature_c }) {
  if (!model.optimum_wt_pct) return [];
  return [
    temperature_c != null &&
      model.optimum_temperature_c == null &&
      "The scan's own temperature was not recorded. Enter it under “Model”, in “Where they were measured”.",
    oilName(oil) &&
      model.optimum_eacn == null &&
      model.optimum_oil == null &&
      "The scan's own oil was not recorded. Enter its EACN under “Model”, in “Where they were measured”.",
  ];
}

/** An EACN that is typed for the scan's own oil describes that oil, and so moves nothing. */
export function sameOilWarnings({ model, oil }) {
  if (
    oil?.eacn == null ||
    model.optimum_eacn != null ||
    !model.optimum_oil ||
    !isSameName(oil.name, model.optimum_oil)
  ) {
    return [];
  }
  const message = `This EACN is taken as that of '${oil.name}', the oil that was scanned, so the optimum does not move. To try another oil, change the oil's name too.`;
  return [{ code: "same_oil", level: "doubt", message }];
}
