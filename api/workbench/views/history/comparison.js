// Saved formulations side by side, each at its own optimum.
import { extrapolations } from "../../fits/evidence.js";
import { formatTension, optimumBadges } from "../../formulations/figures.js";
import { lacksPhases, scanAroundOptimum } from "../../formulations/optimum.js";
import { activeDose, chemicalsOf, oilName } from "../../formulations/recipe.js";
import { unknownsInAnswer } from "../../formulations/unknowns.js";
import { addressOf } from "../../memory/address.js";
import { card, disclosure, hint, link, note, stack, table } from "../../page/parts.js";
import { assumptionList, doubtList, noteList } from "../../page/warnings.js";
import { drawn } from "../../plots/plot.js";
import { comparedScansPlot } from "../../plots/scan.js";
import { withoutNulls } from "../../server/calls.js";
import { readRecord } from "../../server/store.js";
import { formatNumber } from "../../words/numbers.js";
import { plain } from "../../words/plain.js";
import { chosenUnit, salinityScale } from "../../words/salinity.js";
import { heading, termOf } from "../../words/terms.js";

async function knownAnswers(formulation, fit_id) {
  if (lacksPhases(formulation)) throw new Error("Its σ* or L is unknown, and so are its phases and its tension.");
  const { flash, scan } = await scanAroundOptimum(formulation);
  const unknowns = unknownsInAnswer(flash, { formulation });
  if (unknowns.length) throw new Error(`Its optimum is unknown. ${unknowns.join(" ")}`);
  flash.warnings.push(...(await extrapolations(formulation, fit_id)));
  return { flash, scan };
}

async function describe({ id, name, notes, fit_id, formulation: stored }, unit) {
  const formulation = withoutNulls(stored);
  const scale = await salinityScale({ salinity_unit: formulation.salinity_unit }, unit);
  const answers = await knownAnswers(formulation, fit_id).catch((refusal) => ({ refusal }));
  return { id, name, notes, formulation, scale, show: scale.show, ...answers };
}

/** The rows of `answers`, and those of the `recipes` behind them. */
function rowsOf(all) {
  const row = (label, value) => [label, ...all.map((each) => value(each) ?? "–")];
  const answer = (label, value) =>
    row(label, (each) => (each.flash ? value(each.flash, each.scale, optimumBadges(each.flash)) : "Unknown"));
  const chemicals = [...new Set(all.flatMap(({ formulation }) => chemicalsOf(formulation).map(({ name }) => name)))];
  const doseOf =
    (name) =>
    ({ formulation }) => {
      const chemical = chemicalsOf(formulation).find((each) => each.name === name);
      return chemical && formatNumber(activeDose(chemical));
    };

  const { unit } = all[0].scale;
  const answers = [
    answer(heading("optimum_salinity", unit), (flash, scale, badges) => [
      scale.text(flash.optimum_salinity),
      " ",
      badges.salinity,
    ]),
    answer(heading("optimum_solubilization_ratio"), (flash, _, badges) => [
      formatNumber(flash.optimum_solubilization_ratio ?? flash.solubilization_ratio.oil),
      " ",
      badges.ratio,
    ]),
    answer(heading("type_iii_range", unit), (flash, scale) => scale.range(flash.type_iii_range)),
    answer(heading("tension_at_optimum"), formatTension),
    answer("These hold for", (flash) => flash.holds_for),
  ];
  const recipes = [
    ...chemicals.map((name) => row(`${name} (wt%)`, doseOf(name))),
    row(termOf("concentration_basis"), ({ formulation }) =>
      formulation.concentration_basis === "total" ? "oil and brine" : "aqueous solution",
    ),
    row(termOf("oil"), ({ formulation }) => oilName(formulation.oil)),
    row(heading("oil_fraction"), ({ formulation }) => formatNumber(formulation.oil_fraction)),
    row(heading("temperature_c"), ({ formulation }) => formatNumber(formulation.temperature_c)),
    row("Notes", ({ notes }) => notes && hint(notes)),
  ];
  return { answers, recipes };
}

export async function comparisonView(ids) {
  const records = await Promise.all(ids.map((id) => readRecord("formulations", id)));
  const unit = chosenUnit() || records[0].formulation.salinity_unit;
  const all = await Promise.all(records.map((record) => describe(record, unit)));
  const answered = all.filter(({ scan }) => scan);
  const headings = ["", ...all.map(({ id, name }) => link(name, addressOf("what-if", { formulation: id })))];
  const { answers, recipes } = rowsOf(all);
  const remarks = answered.flatMap(({ name, flash }) =>
    flash.warnings.map((each) => ({ ...each, message: `'${name}': ${each.message}` })),
  );
  return stack(
    hint(link("Back to History", addressOf("history"))),
    card(
      "Side by side",
      table("Side by side", headings, answers),
      all.map(({ name, refusal }) => refusal && note(`${name}: ${plain(refusal.message)}`)),
      doubtList(remarks),
      answered.length > 0 && (await drawn("Their salinity scans", comparedScansPlot(answered, all[0].scale.axis), 460)),
      disclosure("The recipes", table("The recipes", ["", ...all.map(({ name }) => name)], recipes), noteList(remarks)),
      assumptionList(remarks),
    ),
  );
}
