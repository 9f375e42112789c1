// The next rack: which scan would teach the most, and how much of what to put in each tube.
import { chemicalsOf, describeOptimum, oilName } from "../../formulations/recipe.js";
import { fill, h, printAlone } from "../../page/dom.js";
import { follow } from "../../page/follow.js";
import { bindForm, showValues } from "../../page/form.js";
import { actions, button, disclosure, hint, row, stack, table } from "../../page/parts.js";
import { problemBox } from "../../page/problems.js";
import { step } from "../../page/steps.js";
import { warnings } from "../../page/warnings.js";
import { post, withoutNulls } from "../../server/calls.js";
import { counted, formatDate, formatNumber } from "../../words/numbers.js";
import { span } from "./lines.js";

// Blank columns on the printed sheet, under headings that Winsor reads.
const READINGS = ["Aqueous level", "Oil level", "Top interface", "Bottom interface", "Type", "Remarks"];
const SCANS = { "": "The most telling", slug: "The slug itself" };
const MEASURES = { "": "Volume", grams: "Mass" };

function stockRecipe({ name, ingredients, total_grams }) {
  const weighed = ingredients.map((each) => {
    const supplied = each.active_pct ? ` (as supplied, ${formatNumber(each.active_pct)} % active)` : "";
    return `${formatNumber(each.wt_pct, 4)} g of ${each.name}${supplied}`;
  });
  return h(
    "li",
    h("b", name),
    `: ${weighed.join(", ")}, made up to 100 g with water. The rack takes ${formatNumber(total_grams, 2)} g.`,
  );
}

function expectation({ optimum_salinity, dead_oil_optimum_salinity, salinity_of }, scale) {
  const near = (salinity) => `near ${scale.text(salinity)} ${scale.unit}`;
  return h(
    "p",
    optimum_salinity != null && `Expect the optimum ${near(optimum_salinity)}. `,
    dead_oil_optimum_salinity != null &&
      `In pipettes, with the dead oil, expect it ${near(dead_oil_optimum_salinity)}. `,
    `Each salinity is of ${salinity_of}.`,
  );
}

/** `measure` is the field of an addition that the lab goes by: `ml` or `grams`. */
function recipeSheet(job, { formulation, holds_for }, rack, measure, scale) {
  const rows = rack.tubes.map(({ salinity, additions, oil_ml }, k) => [
    String(k + 1),
    scale.text(salinity, 4),
    ...[...additions.map((addition) => addition[measure]), oil_ml].map((amount) => amount.toFixed(3)),
    ...READINGS.map(() => ""),
  ]);
  const stocks = rack.stocks.map(({ name }) => `${name} (${measure === "ml" ? "mL" : "g"})`);
  return h(
    "div.stack.recipe",
    h("h2.on-paper", `The next rack for ${job.name ?? "the campaign"}`),
    h("p.on-paper", `Planned on ${formatDate(Date.now())}. Made up on __________ by __________. Read on __________.`),
    h("p", h("b", describeOptimum(formulation, holds_for))),
    expectation(rack, scale),
    h(
      "ol",
      rack.stocks.filter(({ ingredients }) => ingredients.length).map(stockRecipe),
      h(
        "li",
        `Add them in the table's order, mix, and read the aqueous level. Then add ${oilName(formulation.oil) ?? "the oil"}.`,
      ),
    ),
    table("The rack", ["Tube", scale.axis, ...stocks, "Oil (mL)", ...READINGS], rows),
  );
}

function gainFrom({ errors_now, errors_expected }) {
  const [now, then] = [errors_now, errors_expected].map((errors) => formatNumber(errors.optimum_salinity_pct, 2));
  return hint(`It would cut the model's error in the slug's S* from ${now} % to ${then} %.`);
}

function inOneLine({ formulation, holds_for }, { tubes }, scale) {
  const salinities = span([tubes[0].salinity, tubes.at(-1).salinity], scale.text);
  return `${counted(tubes.length, "tube")} at ${salinities} ${scale.unit}: ${describeOptimum(formulation, holds_for)}`;
}

/** It starts folded. `useSlugItself()` plans a scan of the slug, in place of the most telling one. */
export function rackStep({ job, scale, choices, keep }, reservoir) {
  const bench = (choices.bench ??= {});
  const chemicals = chemicalsOf(job.result.formulation).map(({ name }) => name);
  const output = stack();
  const problems = problemBox(() => element);
  const line = h("span", "…");
  const plans = new Map();

  async function update() {
    const { tubes, scan, measure = "ml", aqueous_volume_ml, stock_strength, stock_salinity, hydrates } = bench;
    if (!plans.has(tubes)) plans.set(tubes, await post(`fits/${job.id}/plan_scans`, { reservoir, tubes }));
    const plan = withoutNulls(plans.get(tubes));
    const planned = scan === "slug" ? plan.at_reservoir : plan.scans[0];
    if (!planned) throw new Error("The slug's optimum is in no brine that a lab can make.");
    const active_pct = Object.fromEntries(chemicals.map((name) => [name, bench.active_pct?.[name]]));
    const rack = await post("microemulsion/rack", {
      formulation: planned.formulation,
      salinities: planned.salinities,
      aqueous_volume_ml,
      stock_strength,
      stock_salinity,
      hydrates,
      active_pct,
    });
    const sheet = () => recipeSheet(job, planned, rack, measure, scale);
    // The plan and the rack both warn of the formulation. The model's step and the slug's have said the rest.
    const saidAlready = new Set(plan.warnings.map(({ code }) => code));
    fill(line, inOneLine(planned, rack, scale));
    fill(
      output,
      sheet(),
      scan !== "slug" && gainFrom(plan),
      actions(button("Print the recipe", () => printAlone(sheet()))),
      warnings([...plan.warnings, ...rack.warnings.filter(({ code }) => !saidAlready.has(code))], {
        except: ["extrapolated", ...job.result.warnings.map(({ code }) => code)],
      }),
    );
  }

  const refresh = follow([output], async () => {
    const succeeded = await problems.attempt(update);
    if (!succeeded) fill(line, "It could not be planned");
    return succeeded;
  });

  function changed() {
    keep();
    return refresh();
  }

  function useSlugItself() {
    bench.scan = "slug";
    showValues(element);
    return changed();
  }

  const form = bindForm(bench, changed);
  const { element, fold } = step(
    "The next rack",
    row(
      form.choice("scan", SCANS, {
        label: "Which scan",
        help: "Of the scans that your lab has shown it can do, the most telling one narrows the slug's prediction most.",
      }),
      form.number("tubes", { label: "Tubes", placeholder: "10" }),
      form.number("aqueous_volume_ml", { help: "In each tube, before the oil.", placeholder: "2" }),
      form.choice("measure", MEASURES, { label: "Measure by" }),
    ),
    disclosure(
      "What is on your shelf",
      row(
        form.number("stock_strength", { placeholder: "4" }),
        form.number("stock_salinity", { scale, placeholder: "as needed" }),
        chemicals.map((name) =>
          form.number(["active_pct", name], { term: "active_pct", label: `Active in ${name}`, placeholder: "100" }),
        ),
      ),
      form.tick("hydrates", { label: "Calcium and magnesium chloride are hydrates" }),
    ),
    problems.element,
    output,
  );
  fold(line);
  refresh();
  return { element, useSlugItself };
}
