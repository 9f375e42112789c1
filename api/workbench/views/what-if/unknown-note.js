// What the view says in place of an optimum that is unknown.
import { describeRecipe, recipeOf } from "../../formulations/recipe.js";
import { addressOf } from "../../memory/address.js";
import { h } from "../../page/dom.js";
import { actions, button, link, note } from "../../page/parts.js";

/** `heldButton` is there when the server can still answer as if the optimum had not moved. */
export function unknownNote(reasons, { formulation, brine }, { undo, heldButton }) {
  const recipe = recipeOf({ ...formulation, brine: brine ?? formulation.brine });
  const fitIt = link("I have that scan", addressOf("scan", { state: { formulation: recipe } }), "quiet");
  return note(
    [
      h("b", "The optimum is unknown for this change"),
      h(
        "ul",
        reasons.map((reason) => h("li", reason)),
      ),
      h(
        "p",
        h("b", "The scan that would tell: "),
        `${describeRecipe({ ...formulation, brine: recipe.brine })}. Fit it in a campaign with your earlier scans, and the optimum will follow such changes.`,
      ),
      actions(button("Undo my changes", undo, "quiet"), fitIt, heldButton),
    ],
    "question",
  );
}
