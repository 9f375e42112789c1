// Solving for the one change that puts the formulation at its optimum in this brine.
import { chemicalsOf, describeDoses, isFilledIn, withoutBlanks } from "../../../formulations/recipe.js";
import { fill, h } from "../../../page/dom.js";
import { labelled, select } from "../../../page/form.js";
import { actions, button, note, stack } from "../../../page/parts.js";
import { problemBox } from "../../../page/problems.js";
import { post, withoutNulls } from "../../../server/calls.js";
import { formatNumber, rounded } from "../../../words/numbers.js";
import { conditionsOf } from "../state.js";

const DIGITS = 5;
const SIDES = { too_hydrophilic: "above", too_lipophilic: "below" };
const TERM = {
  label: "Reach the optimum by changing",
  help: "Winsor changes this one thing until the tube is at its optimum. Only what has a known effect is listed.",
};

/** Only the variables whose effect on the optimum is known. */
function targetsOf(typed) {
  const { surfactants, cosolvents, model, soap } = withoutBlanks(typed);
  const target = (label, variable, chemical) => ({ label, solve_for: { variable, chemical } });
  const targets = [target("Salinity", "salinity")];
  if (model.type === "hand") return targets;
  const allHave = (name) => surfactants.every((each) => each[name] != null);
  const isKnown = (name) => model[name] != null || allHave(name);
  const blended = surfactants.length > 1 && allHave("characteristic_curvature") ? surfactants : [];
  return [
    ...targets,
    ...blended.map(({ name }) => target(`Share of ${name}`, "blend_fraction", name)),
    ...cosolvents.filter((each) => each.hld_per_wt_pct).map(({ name }) => target(`Dose of ${name}`, "wt_pct", name)),
    isKnown("temperature_coefficient_per_k") && target("Temperature", "temperature_c"),
    isKnown("eacn_coefficient") && target("The oil's EACN", "eacn"),
    isKnown("pressure_coefficient_per_mpa") && target("Pressure", "pressure_mpa"),
    Object.keys(soap ?? {}).length > 0 && target("Oil fraction", "oil_fraction"),
    Object.keys(soap ?? {}).length > 0 && target("Dose of all surfactant", "surfactant_wt_pct"),
  ].filter(Boolean);
}

/** Puts the design into the state, and says what it now is. */
function adopt(state, { variable }, design, scale) {
  const { formulation } = state;
  const value = rounded(design.value, DIGITS);
  if (variable === "salinity") {
    Object.assign(state, { salinity: value, hasOwnSalinity: true });
    return `${scale.text(value, 4)} ${scale.unit}`;
  }
  if (variable === "eacn") {
    formulation.oil = design.formulation.oil && { ...withoutNulls(design.formulation.oil), eacn: value };
    return `an EACN of ${formatNumber(value)}`;
  }
  if (["temperature_c", "pressure_mpa", "oil_fraction"].includes(variable)) {
    formulation[variable] = value;
    const texts = {
      temperature_c: `${formatNumber(value)} °C`,
      pressure_mpa: `${formatNumber(value)} MPa`,
      oil_fraction: `an oil fraction of ${formatNumber(value)}`,
    };
    return texts[variable];
  }
  const chemicals = chemicalsOf(formulation).filter(isFilledIn);
  chemicalsOf(design.formulation).forEach(({ wt_pct }, k) => (chemicals[k].wt_pct = rounded(wt_pct, DIGITS)));
  return describeDoses(design.wt_pct);
}

export function solver(state, scale, onSolved) {
  const chooser = select([], null, () => fill(outcome));
  const outcome = stack();
  const problems = problemBox();
  let targets = [];

  function update() {
    fill(outcome);
    problems.expire();
    const fresh = targetsOf(state.formulation);
    if (JSON.stringify(fresh) === JSON.stringify(targets)) return;
    targets = fresh;
    const chosen = chooser.value;
    fill(
      chooser,
      targets.map(({ label }) => h("option", { selected: label === chosen }, label)),
    );
  }

  async function solve() {
    const { solve_for } = targets[chooser.selectedIndex];
    const asked = conditionsOf(state);
    const conditions = solve_for.variable === "salinity" ? { ...asked, salinity: undefined } : asked;
    const { feasible, designs, nearest_miss } = await post("microemulsion/design", { ...conditions, solve_for });
    if (JSON.stringify(asked) !== JSON.stringify(conditionsOf(state))) return;
    if (!feasible) {
      return fill(
        outcome,
        note(`That alone cannot reach the optimum, which stays ${SIDES[nearest_miss.direction]} this salinity.`),
      );
    }
    const answer = adopt(state, solve_for, designs[0], scale);
    onSolved();
    fill(outcome, note(`The optimum is at ${answer}.`, "done"));
  }

  update();
  const controls = actions(
    labelled(TERM, chooser, "wide"),
    button("Solve", () => problems.attempt(solve)),
  );
  return { controls, messages: stack(problems.element, outcome), update };
}
