// The chosen slug: what to expect of it, the rack that would make it surer, and its deck.
import { knownPart } from "../../fits/evidence.js";
import { deckExport } from "../../formulations/deck.js";
import { typeIiiFigure } from "../../formulations/figures.js";
import { describeOptimum, stateOf } from "../../formulations/recipe.js";
import { saveForm } from "../../formulations/saving.js";
import { addressOf } from "../../memory/address.js";
import { fill, h } from "../../page/dom.js";
import { actions, card, figure, figures, hint, link, note, stack, table, tableRow } from "../../page/parts.js";
import { problemBox } from "../../page/problems.js";
import { warnings } from "../../page/warnings.js";
import { post, withoutNulls } from "../../server/calls.js";
import { formatEstimate } from "../../words/numbers.js";
import { termOf } from "../../words/terms.js";
import { rackCard } from "./rack.js";

/** `salinity` is the middle of those that it was designed for. */
export function slugCards(job, { slug, number, salinity }, scale, choices, keep) {
  const formulation = withoutNulls(slug.formulation);
  const reservoir = stateOf(formulation);
  // A drive is never saltier than its slug.
  const drive_salinity = slug.drive_salinity == null ? undefined : Math.min(slug.drive_salinity, salinity);
  const name = `${job.name ?? "Campaign"}, slug ${number}`;
  const known = knownPart(job, slug.formulation);
  const expected = stack();
  const problems = problemBox();
  problems.attempt(async () =>
    fill(expected, prediction(await post(`fits/${job.id}/predict`, reservoir), slug, scale)),
  );
  return [
    card(
      `Slug ${number}`,
      h("p", h("b", describeOptimum(formulation, slug.holds_for))),
      expected,
      problems.element,
      actions(link("What if, with this slug", addressOf("what-if", { state: { name, ...known, salinity } }), "quiet")),
      saveForm({ content: () => known, name }).element,
    ),
    rackCard(job, reservoir, scale, choices, keep),
    card(
      "6. Export the slug's deck",
      hint(`The deck has the slug at its design salinity, ${scale.text(salinity, 4)} ${scale.unit}, in its own brine.`),
      deckExport(() => ({ formulation, salinity, drive_salinity })).element,
    ),
  ];
}

function prediction(reply, slug, scale) {
  function predicted(name, outcome, unit = termOf(name).unit, show = (number) => number) {
    if (!outcome) return null;
    const { value, interval } = formatEstimate(show(outcome.value), outcome.interval.map(show));
    return figure(termOf(name), value, { unit, detail: `95 %: ${interval}` });
  }
  const edges = reply.type_iii_range;
  return [
    figures(
      figure(termOf("probability"), `${slug.chance_pct} %`),
      predicted("optimum_salinity", reply.optimum_salinity, scale.unit, scale.show),
      predicted("optimum_solubilization_ratio", reply.optimum_solubilization_ratio),
      predicted("tension_at_optimum", reply.optimum_ift_mn_per_m),
      typeIiiFigure(edges && { lower: edges.lower?.value, upper: edges.upper?.value }, scale),
      figure(termOf("drive_salinity"), slug.drive_salinity == null ? "None" : scale.text(slug.drive_salinity), {
        unit: slug.drive_salinity != null && scale.unit,
        detail: "at most",
      }),
      predicted("aqueous_stability_salinity", reply.aqueous_stability_salinity, scale.unit, scale.show),
    ),
    hint("Each interval holds what a new scan of this slug would find, at the middle of the reservoir's ranges."),
    doubts(slug),
    warnings(reply.warnings),
  ];
}

function doubts({ doubts: all, best_measurement }) {
  if (!all.length) return null;
  const cost = (pct) => (pct == null ? "Not counted" : pct ? `${pct} %` : "Little");
  const rows = all.map(({ description, chance_lost_pct, measurement }) =>
    tableRow([description, cost(chance_lost_pct), measurement]),
  );
  return [
    best_measurement && note([h("b", "To raise the chance most"), h("p", `${best_measurement}.`)]),
    table("What was not measured", ["Not measured", termOf("probability_lost"), "What would settle it"], rows),
  ];
}
