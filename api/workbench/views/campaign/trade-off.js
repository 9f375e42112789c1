// The slugs that would suit the reservoir, from the cheapest to the surest, and the choice of one.
import { knownPart } from "../../fits/evidence.js";
import { chemicalsOf } from "../../formulations/recipe.js";
import { lacksCalciumSlope, UNKNOWN_HARDNESS, unknownsInRefusal } from "../../formulations/unknowns.js";
import { fill, h } from "../../page/dom.js";
import { follow, markAs } from "../../page/follow.js";
import { bindForm } from "../../page/form.js";
import { actions, button, note, reveal, stack, table, tableRow } from "../../page/parts.js";
import { problemBox } from "../../page/problems.js";
import { step } from "../../page/steps.js";
import { formOf } from "../../page/submitting.js";
import { warnings } from "../../page/warnings.js";
import { tradeOffPlot } from "../../plots/campaign.js";
import { plot } from "../../plots/plot.js";
import { post } from "../../server/calls.js";
import { formatNumber } from "../../words/numbers.js";
import { termOf } from "../../words/terms.js";
import { reservoirFields, reservoirInOneLine, slugRequest } from "./reservoir.js";
import { chosenSlug } from "./slug.js";

/** No chance is given for a reservoir whose effect on the optimum is unknown. */
async function findSlugs(job, request) {
  const unknown = (reason) => new Error(`The optimum in this reservoir is unknown. ${reason}`);
  const tradeOff = await post(`fits/${job.id}/design`, request).catch((refusal) => {
    const [reason] = unknownsInRefusal(refusal, request);
    throw reason ? unknown(reason) : refusal;
  });
  const isOtherBrine = tradeOff.slugs.some(({ outside }) => outside.some(({ variable }) => variable === "hardness"));
  if (isOtherBrine && lacksCalciumSlope(knownPart(job).formulation)) {
    throw unknown(`${UNKNOWN_HARDNESS} Clear the analysis to see the slugs for the scans' brine.`);
  }
  return tradeOff;
}

/** The steps that follow the model's. `campaign` has the `job`, its `scale`, `choices`, `keep` and `remedies`. */
export function slugSteps(campaign, foldModel) {
  const { job, scale, choices, keep } = campaign;
  const chemicals = chemicalsOf(job.result.formulation).map(({ name }) => name);
  const entered = (choices.reservoir ??= { target_ift_mn_per_m: 0.01 });
  const picture = plot("The trade-off", 240, ({ pointIndex }) => choose(pointIndex));
  const list = stack();
  const findings = stack();
  const onward = h("div.stack.onward");
  const details = h("div.folds");
  const laterSteps = stack();
  const reservoirLine = h("span");
  const slugLine = h("span");
  const problems = problemBox(() => reservoir.element);
  const slugProblems = problemBox();
  const columns = h("div.columns.findings", stack(findings, onward), stack(picture.element, list));
  const slug = step("The slug", slugProblems.element, columns, details);
  const found = h("div.stack", { hidden: true }, slug.element, laterSteps);
  let tradeOff = null;
  let chosenIndex = null;

  const search = follow([found], () =>
    problems.attempt(async () => {
      tradeOff = await findSlugs(job, slugRequest(entered, chemicals, job));
      fill(reservoirLine, reservoirInOneLine(entered, tradeOff, job, scale));
      slug.unfold();
      found.hidden = false;
      await choose(Math.min(choices.slug ?? Infinity, tradeOff.slugs.length - 1));
    }),
  );

  const showChosen = follow([findings, onward, details, laterSteps], () =>
    slugProblems.attempt(async () => {
      const chosen = await chosenSlug(campaign, tradeOff, chosenIndex, () => slug.fold(slugLine));
      fill(slugLine, chosen.line);
      fill(findings, chosen.findings);
      fill(onward, chosen.onward);
      fill(details, chosen.details);
      fill(laterSteps, chosen.steps);
    }),
  );

  async function choose(index) {
    chosenIndex = index;
    choices.slug = index;
    keep();
    columns.hidden = index < 0;
    if (index < 0) {
      fill(details, stack(note("No slug within these doses meets the target."), warnings(tradeOff.warnings)));
      fill(laterSteps);
      return;
    }
    const hadFocus = list.contains(document.activeElement);
    fill(list, slugsTable(tradeOff.slugs, index, chemicals, choose));
    if (hadFocus) list.querySelector(":checked").focus();
    await Promise.all([picture.draw(tradeOffPlot(tradeOff.slugs, index)), showChosen()]);
  }

  function changed() {
    delete choices.slug;
    keep();
    markAs("outdated", found);
    if (tradeOff) search();
  }

  /** Says whether there is a slug. Without one, the reservoir stays open to be changed. */
  async function searchAndFold() {
    await search();
    if (found.dataset.status !== "current" || !tradeOff.slugs.length) return false;
    foldModel();
    reservoir.fold(reservoirLine);
    return true;
  }

  const find = button("Find slugs", async () => {
    if (await searchAndFold()) reveal(slug.element.querySelector("summary"));
  });
  const fields = reservoirFields(bindForm(entered, changed), chemicals, job, scale);
  const reservoir = step(
    "The reservoir",
    formOf(() => find.click(), fields, actions(find), problems.element),
  );
  if (choices.slug != null) searchAndFold();
  return stack(reservoir.element, found);
}

function slugsTable(slugs, chosen, chemicals, choose) {
  const rows = slugs.map(({ wt_pct, cost, chance_pct }, k) => {
    const radio = h("input", {
      type: "radio",
      name: "slug",
      checked: k === chosen,
      ariaLabel: `Slug ${k + 1}`,
      onchange: () => choose(k),
    });
    const doses = chemicals.map((name) => wt_pct[name].toFixed(2));
    return tableRow(
      [h("label.radio", radio, String(k + 1)), `${chance_pct} %`, formatNumber(cost), ...doses],
      k === chosen ? "chosen" : "plain",
    );
  });
  return table(
    "Slugs",
    [
      "Slug",
      { ...termOf("probability"), label: "Chance" },
      termOf("cost"),
      ...chemicals.map((name) => `${name} (wt%)`),
    ],
    rows,
  );
}
