// What if: change anything about a formulation, and its optimum, its tube and its diagrams follow.
import { analysisOf } from "../../formulations/brine.js";
import { chemicalsForm } from "../../formulations/chemicals.js";
import { deckExport } from "../../formulations/deck.js";
import { catalogNames } from "../../formulations/names.js";
import { isSameName } from "../../formulations/recipe.js";
import { recipeKey } from "../../formulations/reference.js";
import { saveForm } from "../../formulations/saving.js";
import { goTo, keepAddress } from "../../memory/address.js";
import { saveDraft } from "../../memory/drafts.js";
import { fill, h } from "../../page/dom.js";
import { bindForm, showValues } from "../../page/form.js";
import { actions, button, card, disclosure, hint, note, row, stack } from "../../page/parts.js";
import { loadPlotly } from "../../plots/plot.js";
import { salinityScale } from "../../words/salinity.js";
import { answerPanel } from "./answer.js";
import { modelForm } from "./controls/model.js";
import { opener } from "./controls/opener.js";
import { salinitySlider } from "./controls/slider.js";
import { solver } from "./controls/solve.js";
import { surroundingsCard } from "./controls/surroundings.js";
import { openLink } from "./link.js";
import { noteAsTyped, takeAsMeasured } from "./new-measurement.js";
import { asOpened, conditionsOf, toSave } from "./state.js";

/** Another oil does not have the last one's properties, but a campaign may have found its own. */
function oilNamed(name, { oils = [], opened }) {
  const known = [opened.oil, ...oils].find((oil) => name && isSameName(oil?.name, name));
  return known ? structuredClone(known) : { name };
}

export async function whatIfView(parameters) {
  const [{ state, link, findOrigin }, catalog, openAnother] = await Promise.all([
    openLink(parameters),
    catalogNames(),
    opener(),
    loadPlotly(),
  ]);
  const scale = await salinityScale(state.formulation);
  const form = bindForm(state, changed);
  const salinityField = form.number("salinity", { scale });
  const slider = salinitySlider(scale, slide);
  const solving = solver(state, scale, () => changed("formulation"));
  const model = modelForm(state, form, scale, { changed, isOptimumKnown: () => isOptimumKnown });
  const deck = deckExport(() => conditionsOf(state));
  const saving = saveForm({ content: () => toSave(state), name: state.name, saved: state.saved, onSaved });
  const answer = answerPanel(state, scale, { scope: () => element, ready, undo, onTube, onKnown });
  const title = h("b", state.name ?? "Unnamed");
  const exportCard = h("section.card", disclosure("Export a deck", deck.element));
  const notes = hint(state.notes);
  const dilutedNote = note(
    [
      "Your analysis is made up to this salinity, with its ions in proportion.",
      button("Use its own salinity", () => changed("brine"), "link"),
    ],
    "info",
  );
  let isMeasuredAnew = false;
  let isOptimumKnown = false;

  function keep() {
    saveDraft("what-if", state);
    keepAddress("what-if", link());
  }

  function changed(path) {
    const { formulation } = state;
    if (path === "formulation.oil.name") formulation.oil = oilNamed(formulation.oil.name, state);
    if (path === "salinity") state.hasOwnSalinity = true;
    if (path.startsWith("brine")) state.hasOwnSalinity = false;
    if (path.startsWith("formulation.model.")) noteAsTyped(state, path.split(".")[2]);
    if (path === "formulation.model.optimum_salinity" && formulation.model.type === "hld_nac") {
      isMeasuredAnew = typeof formulation.model.optimum_salinity === "number";
    }
    // Hand's parameters that the user types are for the recipe as it stands.
    if (path.startsWith("formulation.model.") && formulation.model.type === "hand") {
      state.handRecipe = recipeKey(formulation);
    }
    showValues(element);
    keep();
    renew();
  }

  function slide(salinity) {
    Object.assign(state, { salinity, hasOwnSalinity: true });
    showValues(salinityField);
    renew();
  }

  function renew() {
    dilutedNote.hidden = !(state.hasOwnSalinity && analysisOf(state.brine));
    solving.update();
    deck.clear();
    saving.forget();
    answer.refresh();
  }

  async function ready() {
    if (!isMeasuredAnew) return;
    await takeAsMeasured(state);
    isMeasuredAnew = false;
    fill(notes, state.notes);
    model.draw();
    keep();
  }

  function onTube(tube) {
    slider.element.hidden = !tube;
    if (!tube) return;
    const { conditions, salinity, salinities, typeIii } = tube;
    if (conditions.brine && !state.hasOwnSalinity) {
      state.salinity = salinity;
      showValues(salinityField);
    }
    slider.show(salinities, typeIii, state.salinity);
  }

  // Neither a deck nor a solution can rest on an optimum that is unknown.
  function onKnown(isKnown) {
    isOptimumKnown = isKnown;
    for (const part of [exportCard, solving.controls]) part.hidden = !isKnown;
  }

  async function onSaved(saved) {
    Object.assign(state, { saved, name: saved.name, ...asOpened(state) });
    title.textContent = saved.name;
    keep();
    await findOrigin();
    keep();
  }

  function undo() {
    const afresh = {
      formulation: state.opened,
      notes: state.openedNotes,
      fit_id: state.openedFit,
      opened: undefined,
      typedFor: undefined,
      brine: undefined,
      hldNac: undefined,
    };
    goTo("what-if", { state: { ...state, ...afresh } });
  }

  slider.element.addEventListener("change", keep);
  const element = h(
    "div.columns.what-if",
    stack(
      h("section.card.source", { ariaLabel: "Formulation" }, title, notes, openAnother),
      card("Chemicals", chemicalsForm(state, changed, state.opened).element),
      surroundingsCard(state, form, scale),
      card("Model", model.element),
      card("Keep it", saving.element, actions(button("Back to how it was opened", undo, "link"))),
    ),
    stack(
      h(
        "div.answer",
        card(
          "In the pipette",
          row(salinityField, solving.controls),
          slider.element,
          solving.messages,
          dilutedNote,
          answer.element,
        ),
      ),
      answer.plots,
      exportCard,
    ),
    answer.glance,
    catalog.lists,
  );
  keep();
  renew();
  return element;
}
