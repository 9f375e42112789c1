// The form for the model's own parameters, and the change from one model to another.
import { describeDoses } from "../../../formulations/recipe.js";
import { completed, recipeKey } from "../../../formulations/reference.js";
import { refill } from "../../../page/dom.js";
import { labelled, select } from "../../../page/form.js";
import { disclosure, hint, row, stack } from "../../../page/parts.js";
import { problemBox } from "../../../page/problems.js";
import { post, withoutNulls } from "../../../server/calls.js";
import { formatNumber } from "../../../words/numbers.js";
import { termOf } from "../../../words/terms.js";

const MODELS = { net_curvature: "HLD-NAC", lobes: "HLD-NAC with Khorsandi-Johns lobes", hand: "Hand" };
// Mu's values for TRS 10-410: a place to start, not a property of other chemicals.
const STARTING_LOBES = { type_i_lobe: { c1: 35, c2: 0.08 }, type_ii_lobe: { c1: 80, c2: 0.032 } };
const SLOPES = [
  "temperature_coefficient_per_k",
  "eacn_coefficient",
  "pressure_coefficient_per_mpa",
  "ratio_slopes.per_k",
  "ratio_slopes.per_eacn",
  "ratio_slopes.per_mpa",
];

function kindOf(model) {
  if (model.type === "hand") return "hand";
  return (model.type_i_lobe ?? model.type_ii_lobe) ? "lobes" : "net_curvature";
}

/** Changes the state's model, and returns what the user should know about the new one. */
async function switchModel(state, kind) {
  const { formulation } = state;
  if (kind === "hand") {
    const { hand } = await post("microemulsion/export", { formulation: completed(formulation), format: "hand" });
    Object.assign(state, { hldNac: formulation.model, handRecipe: recipeKey(completed(formulation)) });
    formulation.model = withoutNulls(hand.model);
    return `Hand's parameters were matched to HLD-NAC. A phase's volume differs by up to ${formatNumber(100 * hand.largest_volume_error, 2)} % of the tube.`;
  }
  const isBlank = formulation.model.type === "hand" && !state.hldNac;
  if (formulation.model.type === "hand") formulation.model = state.hldNac ?? { type: "hld_nac" };
  for (const [lobe, start] of Object.entries(STARTING_LOBES)) {
    formulation.model[lobe] = kind === "lobes" ? (formulation.model[lobe] ?? { ...start }) : undefined;
  }
  if (isBlank) return "HLD-NAC cannot be worked out from Hand's parameters. Enter its three, or fit the scan with it.";
  return (
    kind === "lobes" &&
    "The lobes start from published values for another surfactant, TRS 10-410. Replace them with your own."
  );
}

export function modelForm(state, form, scale, { changed, isOptimumKnown }) {
  const element = stack();
  const problems = problemBox();
  const field = (name, options) => form.number(`formulation.model.${name}`, options);

  function handFields() {
    const heights = ["no salt", "S*", "twice S*"].map((where, k) =>
      field(`binodal_heights.${k}`, { label: `Height at ${where}` }),
    );
    const limits = ["lower_salinity", "optimum_salinity", "upper_salinity"].map((name) => field(name, { scale }));
    return row(limits, heights, field("left_plait_point"), field("right_plait_point"));
  }

  function hldNacFields(model) {
    const lobes = ["I", "II"].flatMap((type) =>
      ["C1", "C2"].map((name) =>
        field(`type_${type}_lobe.${name}`.toLowerCase(), { label: `Type ${type} lobe ${name}` }),
      ),
    );
    const measured = {
      label: "Measured S*",
      help: "Typing one says that it was measured with the recipe, oil and temperature as they now stand.",
    };
    const { soap, effective_salinity } = state.formulation;
    const leftOut = [soap && "without soap", effective_salinity?.calcium_slope && "in NaCl"].filter(Boolean);
    return [
      row(
        field("optimum_salinity", { scale, ...measured }),
        model.characteristic_length_angstrom
          ? field("characteristic_length_angstrom")
          : field("optimum_solubilization_ratio", { label: "Measured σ*" }),
        field("length_angstrom"),
        kindOf(model) === "lobes" && lobes,
      ),
      leftOut.length > 0 && hint(`These are the surfactants' own, ${leftOut.join(" and ")}.`),
      disclosure(
        "Where they were measured",
        model.optimum_wt_pct && hint(describeDoses(model.optimum_wt_pct)),
        row(field("optimum_temperature_c"), field("optimum_eacn")),
      ),
      disclosure(
        "Slopes",
        hint("A campaign finds these from your scans."),
        row(SLOPES.map((name) => field(name, { placeholder: "unknown" }))),
      ),
    ];
  }

  async function choose(kind) {
    let advice = null;
    await problems.attempt(async () => {
      // Hand's parameters would make a guess look like a measurement.
      if (kind === "hand" && !isOptimumKnown()) {
        throw new Error("Hand's parameters can be matched only to a known optimum.");
      }
      advice = await switchModel(state, kind);
    });
    draw(advice);
    changed("formulation.model");
  }

  function draw(advice) {
    const { model } = state.formulation;
    const chooser = labelled(termOf("model"), select(MODELS, kindOf(model), choose));
    refill(
      element,
      chooser,
      problems.element,
      advice && hint(advice),
      model.type === "hand" ? handFields() : hldNacFields(model),
    );
  }

  draw();
  return { element, draw };
}
