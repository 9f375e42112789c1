// A campaign: from all the scans to one model, a slug, the next rack and a deck.
import { fitPanel } from "../../fits/job.js";
import { analysisOf, brineFields, exchangeOf } from "../../formulations/brine.js";
import { basisField, chemicalsForm, oilField } from "../../formulations/chemicals.js";
import { crudeSection, soapSection } from "../../formulations/crude.js";
import { catalogNames } from "../../formulations/names.js";
import { chemicalsOf, withoutBlanks } from "../../formulations/recipe.js";
import { keepAddress } from "../../memory/address.js";
import { loadDraft, saveDraft } from "../../memory/drafts.js";
import { h } from "../../page/dom.js";
import { bindForm, showValues } from "../../page/form.js";
import { disclosure, hint, row, stack, subheading } from "../../page/parts.js";
import { step } from "../../page/steps.js";
import { formOf } from "../../page/submitting.js";
import { takeDrops } from "../../sheets/source.js";
import { storedFitView } from "../history/stored-fit.js";
import { intro } from "../intro.js";
import { offerToWhatIf } from "../what-if/from-fit.js";
import { addDataset, addScanFit, scanAdder } from "./adding.js";
import { draftOfCampaign, nameOfFit } from "./continuing.js";
import { campaignResult } from "./result.js";
import { scanInRequest, scansInOneLine, scansTable } from "./scans.js";

const blankDraft = () => ({
  sheet: {},
  scans: [],
  formulation: { surfactants: [{}], cosolvents: [], model: { type: "hld_nac" } },
  choices: {},
});

export async function campaignView({ fit, dataset, scan_fit, carry_on, state }) {
  const draft = carry_on
    ? { ...blankDraft(), ...(await draftOfCampaign(carry_on)) }
    : (loadDraft("campaign") ?? blankDraft());
  if (fit && fit !== draft.fit?.id) return storedFitView(fit, state);
  if (fit && state) draft.choices = state;
  const catalog = await catalogNames();
  if (dataset) await addDataset(draft, dataset, catalog, state?.stated);
  if (scan_fit) await addScanFit(draft, scan_fit);

  const form = bindForm(draft, (path) => {
    // The table shows the base recipe in grey, and has a column for any hard brine.
    if (/^(brine|formulation)\./.test(path)) scans.draw();
    changed();
  });
  const scans = scansTable(draft, changed);
  const chemicals = chemicalsForm(draft, (path) => {
    // The table has a column for each chemical.
    if (path === "formulation" || /\.(name|wt_pct|active_pct)$/.test(path)) scans.draw();
    changed();
  });
  const adder = await scanAdder(draft, catalog, { keep, onAdded, fit: startFit });
  const panel = fitPanel({
    label: "Fit the campaign",
    draft,
    keep,
    scope: () => element,
    inputs,
    request,
    present,
    onFitted(job) {
      offerToWhatIf(job);
      foldIfFitted();
    },
  });

  function keep() {
    saveDraft("campaign", draft);
    keepAddress("campaign", draft.fit && { fit: draft.fit.id, state: draft.choices });
  }

  function changed() {
    keep();
    if (!isFitted()) entries.unfold();
    showRecipe();
    panel.checkInputs();
  }

  /** Through its button, which does nothing while a fit is under way. */
  function startFit() {
    panel.controls.querySelector("button").click();
  }

  function isFitted() {
    return draft.fit?.inputs === JSON.stringify(inputs());
  }

  /** It is of no use until there are scans. */
  function showRecipe() {
    recipe.hidden = !draft.scans.length;
  }

  function foldIfFitted() {
    if (isFitted() && !adder.hasSheet()) entries.fold(scansInOneLine(draft));
  }

  function onAdded() {
    chemicals.draw();
    scans.draw();
    showValues(element);
    changed();
  }

  function inputs() {
    const formulation = withoutBlanks(draft.formulation);
    const used = draft.scans.filter((scan) => scan.isUsed).map((scan) => scanInRequest(scan, formulation, draft.brine));
    const exchange = used.some(({ brine }) => brine) ? exchangeOf(draft.exchange) : undefined;
    return { formulation, scans: used, exchange, keep_bad_tubes: draft.keep_bad_tubes || undefined };
  }

  async function request() {
    await adder.addWhatIsRead();
    if (!inputs().scans.length) throw new Error("Add some scans first.");
    if (analysisOf(draft.brine) && !draft.scans.some(({ isInHardBrine }) => isInHardBrine)) {
      throw new Error("Tick the scans that were made with the hard brine, or clear its analysis.");
    }
    // A new fit is looked at before its slugs are.
    delete draft.choices.slug;
    entries.unfold();
    return { type: "campaign", name: nameOfFit(draft), ...inputs() };
  }

  function leaveOut(names) {
    for (const scan of draft.scans) if (names.includes(scan.name)) scan.isUsed = false;
    scans.draw();
    startFit();
  }

  /** The table's question about a blank dose is folded away with it, so the fit's doubt offers the same answer. */
  function doseRemedy() {
    const omissions = scans.omissions();
    if (!omissions.length) return undefined;
    function action() {
      for (const omission of omissions) omission.hadNone();
      startFit();
    }
    return { label: `They had no ${omissions.map(({ chemical }) => chemical.name).join(" or ")}`, action };
  }

  function present(job) {
    // A fit knows only the active matter, and the rack is weighed as supplied.
    const supplied = chemicalsOf(draft.formulation).filter(({ active_pct }) => active_pct != null);
    const bench = (draft.choices.bench ??= {});
    bench.active_pct = {
      ...Object.fromEntries(supplied.map((each) => [each.name, each.active_pct])),
      ...bench.active_pct,
    };
    return campaignResult(job, { choices: draft.choices, keep, leaveOut, doseRemedy: doseRemedy() });
  }

  const recipe = panel.form(
    subheading({
      label: "The base recipe",
      help: "The fit quotes S* and σ* for this recipe. A blank cell of the table shows in grey what it takes from here.",
    }),
    chemicals.element,
    row(
      oilField(form),
      form.number("formulation.temperature_c"),
      form.number("formulation.oil_fraction", { placeholder: "0.5" }),
    ),
    form.text("name", { label: "Name of this campaign" }),
    disclosure("Fit options", row(basisField(form)), form.tick("keep_bad_tubes")),
    disclosure(
      "A hard brine",
      hint("Enter its analysis once, and tick its scans in the table. Only the ions' proportions count."),
      brineFields(form, "brine", draft.brine),
      row(form.number("exchange.micelle_constant_ml_per_meq", { placeholder: "if known" })),
    ),
    crudeSection(form),
    soapSection(form),
  );
  const table = formOf(startFit, scans.element);
  const entries = step("The scans", h("div.columns.wide-first.parted.shrinks", stack(table, adder.element), recipe));
  takeDrops(entries.element.querySelector("summary"), (file) => {
    entries.unfold();
    adder.use(file);
  });
  const element = h(
    "div.stack.campaign",
    intro("campaign", "A campaign", "Fit many scans together, then choose a slug and the next rack."),
    entries.element,
    panel.outcome,
    catalog.lists,
  );
  keep();
  showRecipe();
  foldIfFitted();
  // A fit that can no longer be shown must not hide the scans, or what went wrong.
  panel.resume().then(() => draft.fit || entries.unfold());
  return element;
}
