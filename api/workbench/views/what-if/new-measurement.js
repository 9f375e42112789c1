// An S* that the user types was measured with the recipe as it stands. What else still holds for that recipe?
import { analysisOf } from "../../formulations/brine.js";
import { lacksPhases } from "../../formulations/optimum.js";
import { chemicalsOf, isSameName, withoutBlanks } from "../../formulations/recipe.js";
import { completed, pinReference, recipeKey, REFERENCE } from "../../formulations/reference.js";
import { lacksCalciumSlope, unknownsInAnswer, unknownsInRefusal } from "../../formulations/unknowns.js";
import { post } from "../../server/calls.js";

/** Notes that the user typed this field of the model for the present recipe, so that a new S* leaves it alone. */
export function noteAsTyped(state, field) {
  state.typedFor = { ...state.typedFor, [field]: recipeKey(state.formulation) };
}

function hasOtherChemicals(formulation) {
  const measured = Object.keys(formulation.model.optimum_wt_pct ?? {});
  const present = chemicalsOf(withoutBlanks(formulation)).map(({ name }) => name);
  const isIn = (names) => (name) => names.some((each) => isSameName(each, name));
  return measured.length > 0 && !(present.every(isIn(measured)) && measured.every(isIn(present)));
}

/** σ* for the present recipe, if known slopes lead there. */
async function carriedRatio(formulation) {
  if (lacksPhases(formulation)) return undefined;

  const conditions = { formulation: completed(formulation), salinity: formulation.model.optimum_salinity };
  try {
    const flash = await post("microemulsion/flash", conditions);
    const isHeld =
      flash.warnings.some(({ code }) => code === "ratio_held") || unknownsInAnswer(flash, conditions).length > 0;
    return isHeld ? undefined : flash.optimum_solubilization_ratio;
  } catch (refusal) {
    if (unknownsInRefusal(refusal, conditions).length) return undefined;
    throw refusal;
  }
}

export async function takeAsMeasured(state) {
  const { formulation } = state;
  const { model } = formulation;
  const isTyped = (field) => state.typedFor?.[field] === recipeKey(formulation);
  if (hasOtherChemicals(formulation)) {
    // Nothing that was found for other chemicals holds for these.
    const kept = Object.entries(model).filter(
      ([field]) => ["type", "optimum_salinity"].includes(field) || isTyped(field),
    );
    formulation.model = Object.fromEntries(kept);
    delete formulation.effective_salinity;
    const wasOpened = ({ name }) => chemicalsOf(state.opened).some((each) => isSameName(each.name, name));
    if (!(state.isExample && chemicalsOf(formulation).some(wasOpened))) {
      Object.assign(state, { notes: undefined, fit_id: undefined, isExample: false });
    }
  } else if (
    model.optimum_wt_pct &&
    model.optimum_solubilization_ratio != null &&
    !isTyped("optimum_solubilization_ratio")
  ) {
    model.optimum_solubilization_ratio = await carriedRatio(formulation);
  }
  if (analysisOf(state.brine) && lacksCalciumSlope(formulation)) formulation.brine = analysisOf(state.brine);
  for (const name of REFERENCE) delete formulation.model[name];
  await pinReference(formulation);
}
