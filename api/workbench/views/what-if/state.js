// What the view holds: a formulation as it was opened and as it was edited, and its brine.
import { analysisOf, exchangeOf } from "../../formulations/brine.js";
import { optimumSalinity } from "../../formulations/optimum.js";
import { completed, hasLeftHand, pinReference, recipeKey } from "../../formulations/reference.js";
import { lacksCalciumSlope } from "../../formulations/unknowns.js";
import { withoutNulls } from "../../server/calls.js";
import { rounded } from "../../words/numbers.js";

/** Makes a state from a formulation that was just opened. */
export async function openState(given) {
  const state = withoutNulls(given);
  if (state.opened) return state;
  const { formulation } = state;
  formulation.cosolvents ??= [];
  // One that the server refuses is opened all the same, and the view then says what is wrong with it.
  await pinReference(formulation).catch(() => {});
  state.salinity ??= rounded(
    await optimumSalinity(formulation).catch(() => formulation.model.optimum_salinity ?? 0),
    4,
  );
  if (formulation.model.type === "hand") state.handRecipe = recipeKey(formulation);
  return { ...state, ...asOpened(state) };
}

/** What “Undo my changes” goes back to. */
export function asOpened({ formulation, notes, fit_id }) {
  return { opened: structuredClone(formulation), openedNotes: notes, openedFit: fit_id };
}

export function toSave({ formulation, notes, fit_id, handRecipe, brine, exchange }) {
  // Hand's model cannot record where it was measured, so once saved it would pass for this recipe's.
  if (hasLeftHand(formulation, handRecipe)) {
    throw new Error("Hand's parameters are for another recipe. Enter this one's first.");
  }
  const saved = completed(formulation);
  // Without a calcium slope, the optimum holds only in the brine that it was measured in.
  if (analysisOf(brine) && !lacksCalciumSlope(saved)) {
    Object.assign(saved, { brine: analysisOf(brine), exchange: exchangeOf(exchange) ?? saved.exchange });
  }
  return { formulation: saved, notes, fit_id };
}

/** The fields that every request about this state has. An analysis gives the salinity too, until one is chosen. */
export function conditionsOf(state) {
  const formulation = completed(state.formulation);
  const brine = analysisOf(state.brine);
  const salinity = brine && !state.hasOwnSalinity ? undefined : state.salinity;
  const exchange = brine || formulation.brine ? exchangeOf(state.exchange) : undefined;
  return withoutNulls({ formulation, salinity, brine, exchange });
}
