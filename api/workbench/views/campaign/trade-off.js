// The slugs that would suit the reservoir, from the cheapest to the surest, and the choice of one.
import { knownPart } from "../../fits/evidence.js";
import { chemicalsOf } from "../../formulations/recipe.js";
import { lacksCalciumSlope, UNKNOWN_HARDNESS, unknownsInRefusal } from "../../formulations/unknowns.js";
import { fill, h } from "../../page/dom.js";
import { follow, markAs } from "../../page/follow.js";
import { bindForm } from "../../page/form.js";
import { actions, button, card, hint, note, stack, table, tableRow } from "../../page/parts.js";
import { problemBox } from "../../page/problems.js";
import { warnings } from "../../page/warnings.js";
import { tradeOffPlot } from "../../plots/campaign.js";
import { plot } from "../../plots/plot.js";
import { post } from "../../server/calls.js";
import { formatNumber, formatPercent } from "../../words/numbers.js";
import { termOf } from "../../words/terms.js";
import { reservoirFields, slugRequest } from "./reservoir.js";
import { slugCards } from "./slug.js";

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

export function reservoirCard(job, scale, choices, keep) {
  const chemicals = chemicalsOf(job.result.formulation).map(({ name }) => name);
  const reservoir = (choices.reservoir ??= { target_ift_mn_per_m: 0.01 });
  const picture = plot("The trade-off", 320, ({ pointIndex }) => choose(pointIndex));
  const list = stack();
  const warningsBox = stack();
  const chosenSlug = stack();
  const slugs = h("div.stack", { hidden: true }, h("div.columns.even", picture.element, list), warningsBox);
  const problems = problemBox(() => element);
  let request = null;
  let tradeOff = null;

  const search = follow([slugs, chosenSlug], () =>
    problems.attempt(async () => {
      request = slugRequest(reservoir, chemicals, job);
      tradeOff = await findSlugs(job, request);
      slugs.hidden = false;
      fill(
        warningsBox,
        !tradeOff.slugs.length && note("No slug within these doses meets the target."),
        warnings(tradeOff.warnings, { except: job.result.campaign.aqueous_stability ? [] : ["stability_not_checked"] }),
        !job.result.campaign.aqueous_stability &&
          hint("No scan has an aqueous stability limit, so a slug may be cloudy."),
      );

      await choose(Math.min(choices.slug ?? Infinity, tradeOff.slugs.length - 1));
    }),
  );

  async function choose(index) {
    choices.slug = index;
    keep();
    const hadFocus = list.contains(document.activeElement);
    fill(list, slugsTable(tradeOff.slugs, index, chemicals, choose), whereChancesHold(tradeOff, scale));
    const [lowest, highest] = tradeOff.salinity_range;
    const salinity = (lowest + highest) / 2;
    if (hadFocus) list.querySelector(":checked").focus();
    fill(
      chosenSlug,
      index >= 0 && slugCards(job, { slug: tradeOff.slugs[index], number: index + 1, salinity }, scale, choices, keep),
    );
    await picture.draw(tradeOffPlot(tradeOff.slugs, index));
  }

  function changed() {
    delete choices.slug;
    keep();
    markAs("outdated", slugs, chosenSlug);
    if (tradeOff) search();
  }

  const element = card(
    "4. The reservoir and its slug",
    reservoirFields(bindForm(reservoir, changed), chemicals, job, scale),
    actions(button("Find slugs", search)),
    problems.element,
    slugs,
  );
  if (choices.slug != null) search();
  return stack(element, chosenSlug);
}

function whereChancesHold({ salinity_range, oil_fraction_range }, scale) {
  const span = (ends, text) => [...new Set(ends.map((end) => text(end)))].join(" to ");
  return hint(
    `Each chance holds at ${span(salinity_range, scale.text)} ${scale.unit}, with ${span(oil_fraction_range, formatPercent)} oil.`,
  );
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
