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
import { card, disclosure, hint, row, stack } from "../../page/parts.js";
import { storedFitView } from "../history/stored-fit.js";
import { intro } from "../intro.js";
import { offerToWhatIf } from "../what-if/from-fit.js";
import { addDataset, addScanFit, scanAdder } from "./adding.js";
import { draftOfCampaign, nameOfFit } from "./continuing.js";
import { campaignResult } from "./result.js";
import { scanInRequest, scansTable } from "./scans.js";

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
    // The table has a column for the hard brine, once there is one.
    if (path.startsWith("brine.")) scans.draw();
    changed();
  });
  const scans = scansTable(draft, changed);
  const chemicals = chemicalsForm(draft, (path) => {
    // The table has a column for each chemical.
    if (path === "formulation" || /\.(name|wt_pct|active_pct)$/.test(path)) scans.draw();
    changed();
  });
  const adder = await scanAdder(draft, catalog, { keep, onAdded });
  const panel = fitPanel({
    label: "Fit the campaign",
    draft,
    keep,
    scope: () => element,
    inputs,
    request,
    present,
    onFitted: offerToWhatIf,
  });

  function keep() {
    saveDraft("campaign", draft);
    keepAddress("campaign", draft.fit && { fit: draft.fit.id, state: draft.choices });
  }

  function changed() {
    keep();
    panel.checkInputs();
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
    return { formulation, scans: used, exchange };
  }

  async function request() {
    await adder.addWhatIsRead();
    if (!inputs().scans.length) throw new Error("Add some scans first.");
    if (analysisOf(draft.brine) && !draft.scans.some(({ isInHardBrine }) => isInHardBrine)) {
      throw new Error("Tick the scans that were made with the hard brine, or clear its analysis.");
    }
    return { type: "campaign", name: nameOfFit(draft), ...inputs() };
  }

  function leaveOut(name) {
    draft.scans.find((scan) => scan.name === name).isUsed = false;
    scans.draw();
    panel.run();
  }

  function present(job) {
    // A fit knows only the active matter, and the rack is weighed as supplied.
    const supplied = chemicalsOf(draft.formulation).filter(({ active_pct }) => active_pct != null);
    const bench = (draft.choices.bench ??= {});
    bench.active_pct = {
      ...Object.fromEntries(supplied.map((each) => [each.name, each.active_pct])),
      ...bench.active_pct,
    };
    return campaignResult(job, { choices: draft.choices, keep, leaveOut });
  }

  const recipe = card(
    "2. The base recipe",
    hint("A blank cell of the table shows in grey what it takes from here. The fit quotes S* and σ* for this recipe."),
    chemicals.element,
    row(
      oilField(form),
      form.number("formulation.temperature_c"),
      form.number("formulation.oil_fraction", { placeholder: "0.5" }),
    ),
    form.text("name", { label: "Name of this campaign" }),
    disclosure("Fit options", row(basisField(form))),
    disclosure(
      "A hard brine",
      hint("Enter its analysis once, and tick its scans in the table. Only the ions' proportions count."),
      brineFields(form, "brine", draft.brine),
      row(form.number("exchange.micelle_constant_ml_per_meq", { placeholder: "if known" })),
    ),
    crudeSection(form),
    soapSection(form),
    panel.controls,
  );
  const element = stack(
    intro(
      "campaign",
      "A campaign",
      "Scans with different blends, oils and temperatures make one model. From it, choose a slug and the next scan.",
    ),
    h("div.columns.wide-first", card("1. The scans", scans.element, adder.element), recipe),
    panel.outcome,
    catalog.lists,
  );
  keep();
  panel.resume();
  return element;
}
