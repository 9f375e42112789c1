// The chosen slug: what to expect of it, the rack that would make it surer, and its deck.
import { knownPart } from "../../fits/evidence.js";
import { deckExport } from "../../formulations/deck.js";
import { typeIiiFigure } from "../../formulations/figures.js";
import { describeOptimum, stateOf } from "../../formulations/recipe.js";
import { saveForm } from "../../formulations/saving.js";
import { addressOf } from "../../memory/address.js";
import { h } from "../../page/dom.js";
import { bindForm } from "../../page/form.js";
import { actions, button, disclosure, figure, figures, hint, link, reveal, row, table } from "../../page/parts.js";
import { step } from "../../page/steps.js";
import { assumptionList, doubtList, noteList } from "../../page/warnings.js";
import { post, withoutNulls } from "../../server/calls.js";
import { formatEstimate } from "../../words/numbers.js";
import { termOf } from "../../words/terms.js";
import { doubtCount } from "./lines.js";
import { rackStep } from "./rack.js";

/** The parts of the page for one slug of a `tradeOff`. `fold()` finishes the step in which it was chosen. */
export async function chosenSlug(campaign, tradeOff, index, fold) {
  const { job, scale } = campaign;
  const slug = tradeOff.slugs[index];
  const title = `Slug ${index + 1}`;
  const formulation = withoutNulls(slug.formulation);
  const recipe = describeOptimum(formulation, slug.holds_for);
  const [lowest, highest] = tradeOff.salinity_range;
  const salinity = (lowest + highest) / 2;
  const name = `${job.name ?? "Campaign"}, slug ${index + 1}`;
  const known = knownPart(job, slug.formulation);
  const prediction = await post(`fits/${job.id}/predict`, stateOf(formulation));
  const notices = [...prediction.warnings, ...ofTheSearch(tradeOff, slug, prediction)];
  const rack = rackStep(campaign, stateOf(formulation));
  const line = [`${title}, with a chance of ${slug.chance_pct} %: ${recipe}`, doubtCount(notices)];

  function planRack() {
    fold();
    reveal(rack.element.querySelector("summary"));
  }

  function scanTheSlug() {
    planRack();
    return rack.useSlugItself();
  }

  const remedies = { ...campaign.remedies, extrapolated: { label: "Scan this slug", action: scanTheSlug } };
  const findings = h(
    "section.stack",
    { ariaLabel: title },
    h("p", h("b", `${title}: `), recipe),
    predictedFigures(prediction, slug, scale),
    doubtList(notices, { remedies }),
  );
  const onward = [
    actions(
      button("Plan the next rack", planRack),
      link("What if, with this slug", addressOf("what-if", { state: { name, ...known, salinity } }), "quiet"),
    ),
    disclosure("Save this slug", saveForm({ content: () => known, name }).element),
  ];
  return {
    findings,
    onward,
    line,
    details: [notMeasured(slug, notices), assumptionList(notices)],
    steps: [rack.element, deckStep(formulation, salinity, slug, scale)],
  };
}

/** The search warns of all its slugs' extrapolations together. Those add to this one's only at the reservoir's ends. */
function ofTheSearch({ warnings }, slug, prediction) {
  const isOutsideAtEnds = slug.outside.length > prediction.outside.length;
  return warnings.filter(({ code }) => code !== "extrapolated" || isOutsideAtEnds);
}

function predictedFigures(prediction, slug, scale) {
  function predicted(name, outcome, { show = Number, unit = termOf(name).unit, field } = {}) {
    if (!outcome) return null;
    const { value, interval } = formatEstimate(show(outcome.value), outcome.interval.map(show));
    return figure(termOf(name), value, { unit, field, detail: `95 %: ${interval}` });
  }
  const edges = prediction.type_iii_range;
  const drive = slug.drive_salinity;
  return figures(
    figure(termOf("probability"), `${slug.chance_pct} %`),
    predicted("tension_at_optimum", prediction.optimum_ift_mn_per_m, { field: "ift_mn_per_m" }),
    predicted("optimum_salinity", prediction.optimum_salinity, scale),
    predicted("optimum_solubilization_ratio", prediction.optimum_solubilization_ratio),
    typeIiiFigure(edges && { lower: edges.lower?.value, upper: edges.upper?.value }, scale),
    drive == null
      ? figure(termOf("drive_salinity"), "None")
      : figure(termOf("drive_salinity"), scale.text(drive), { unit: scale.unit, detail: "at most" }),
    predicted("aqueous_stability_salinity", prediction.aqueous_stability_salinity, scale),
  );
}

function chanceLost(pct) {
  if (pct == null) return "Not counted";
  return pct ? `${pct} %` : "Little";
}

function notMeasured({ doubts, best_measurement }, notices) {
  const rows = doubts.map((each) => [each.description, chanceLost(each.chance_lost_pct), each.measurement]);
  const headings = ["Not measured", termOf("probability_lost"), "What would settle it"];
  return disclosure(
    "What would raise the chance",
    best_measurement && h("p", h("b", "Most of all: "), `${best_measurement}.`),
    rows.length > 0 && table("What was not measured", headings, rows),
    hint("Each interval holds what a new scan of this slug would find, at the middle of the reservoir's ranges."),
    noteList(notices),
  );
}

function deckStep(formulation, middle, slug, scale) {
  const typed = {};
  const salinity = () => typed.salinity ?? middle;
  // A drive is never saltier than its slug.
  const usualDrive = () => (slug.drive_salinity == null ? undefined : Math.min(slug.drive_salinity, salinity()));
  const exporting = deckExport(() => ({
    formulation,
    salinity: salinity(),
    drive_salinity: typed.drive_salinity ?? usualDrive(),
  }));
  const form = bindForm(typed, exporting.clear);
  const waters = row(
    form.number("salinity", {
      scale,
      label: "Slug's salinity",
      help: "The deck injects the slug at this. Left blank, it is the middle of the reservoir's salinities.",
      placeholder: scale.text(middle, 4),
    }),
    form.number("drive_salinity", { scale, placeholder: usualDrive() && scale.text(usualDrive(), 4) }),
  );
  const deck = step("The deck", waters, exporting.element);
  deck.fold("The slug and its drive, for a simulator");
  return deck.element;
}
