// Everything that follows the state: the tube, the slider's track, the plots, and the doubts about them.
import { extrapolations } from "../../fits/evidence.js";
import { optimumBadges } from "../../formulations/figures.js";
import { lacksPhases } from "../../formulations/optimum.js";
import { HELD, sameOilWarnings, unknownsInAnswer, unknownsInRefusal } from "../../formulations/unknowns.js";
import { fill, h } from "../../page/dom.js";
import { follow } from "../../page/follow.js";
import { button, disclosure, reveal, stack } from "../../page/parts.js";
import { problemBox } from "../../page/problems.js";
import { assumptionList, doubtList, noteList } from "../../page/warnings.js";
import { salinitiesAround } from "../../plots/salinity.js";
import { call } from "../../server/calls.js";
import { curlPanel } from "../../server/curl.js";
import { rounded } from "../../words/numbers.js";
import { pictures } from "./pictures.js";
import { conditionsOf } from "./state.js";
import { optimumAlone, phasesTable, tubeSummary } from "./tube.js";
import { unknownNote } from "./unknown-note.js";

/** `ready()` is awaited before each update, and `onTube` gets the salinity and the ranges that the update found, or null. */
export function answerPanel(state, scale, { scope, ready, undo, onTube, onKnown }) {
  const unknown = stack();
  const tube = h("div", { ariaLive: "polite" });
  const warningsBox = stack();
  const [phases, notes] = [stack(), stack()];
  const problems = problemBox(scope);
  const plots = pictures(scale);
  const curl = curlPanel();
  const glance = h("div.glance", { ariaHidden: "true" });
  const details = disclosure("Details", phases, notes, curl.element);
  const results = [tube, warningsBox, details, plots.scan, plots.others];
  const undoIt = { label: "Undo my changes", action: undo };
  const enterOptimum = () => reveal(scope().querySelector('[data-field="formulation.model.optimum_salinity"]'));
  const remedies = {
    extrapolated: undoIt,
    ratio_held: undoIt,
    predicted_hld: { label: "Enter a measured S*", action: enterOptimum },
  };
  let showsHeld = false;
  let axes = null;
  let shownWarnings = null;
  let outside = null;

  function showUnknown(reasons, conditions, canHold) {
    const toggle = () => {
      showsHeld = !showsHeld;
      refresh();
    };
    const heldButton =
      canHold && button(showsHeld ? "Hide the guess" : "Show it as if the optimum stayed put", toggle, "link");
    if (!reasons.length) showsHeld = false;
    fill(unknown, reasons.length > 0 && unknownNote(reasons, conditions, { undo, heldButton }));
    const isHidden = reasons.length > 0 && !(canHold && showsHeld);
    for (const part of results) part.hidden = isHidden;
    onKnown(reasons.length === 0);
    fill(glance, reasons.length > 0 ? "The optimum is unknown for this change. See above." : "No answer. See above.");
    return isHidden;
  }

  // The axes stand still while the slider moves, and grow to take in a salinity that was typed.
  function salinitiesFor(flash, salinity) {
    const optimum = flash.optimum_salinity?.toPrecision(6);
    const usual = salinitiesAround(flash).map((end) => rounded(end, 6));
    const isSameOptimum = axes !== null && axes.key === `${optimum} ${usual}`;
    if (!isSameOptimum || salinity < axes.range[0] || salinity > axes.range[1]) {
      const [start, stop] = usual;
      axes = { key: `${optimum} ${usual}`, range: [Math.min(start, 0.95 * salinity), Math.max(stop, 1.05 * salinity)] };
    }
    return axes.range;
  }

  // Built anew only when they change, so that an open list stays open while the slider moves.
  function showWarnings(list) {
    if (JSON.stringify(list) === shownWarnings) return;
    shownWarnings = JSON.stringify(list);
    // A change that leaves the scans is a doubt about the optimum, whatever else it moves.
    const placed = list.map((each) => (each.code === "extrapolated" ? { ...each, field: "optimum_salinity" } : each));
    fill(warningsBox, doubtList(placed, { except: HELD, remedies }), assumptionList(list, { except: HELD }));
    fill(notes, noteList(list, { except: HELD }));
  }

  async function warningsOfThePage(formulation) {
    const key = JSON.stringify([formulation, state.fit_id]);
    if (outside?.key !== key) outside = { key, warnings: await extrapolations(formulation, state.fit_id) };
    return [...outside.warnings, ...sameOilWarnings(formulation)];
  }

  async function update() {
    await ready();
    const conditions = conditionsOf(state);
    const { formulation } = conditions;
    const routes = lacksPhases(formulation) ? ["hld"] : ["flash", "diagram"];
    const requests = routes.map((route) => ({ path: `microemulsion/${route}`, json: conditions }));
    curl.show(...requests);
    let reply, diagram;
    try {
      [reply, diagram] = await Promise.all(requests.map((request) => call(request)));
    } catch (refusal) {
      if (showUnknown(unknownsInRefusal(refusal, conditions), conditions, false)) return;
      onKnown(false);
      throw refusal;
    }
    const reasons = unknownsInAnswer(reply, conditions, state.handRecipe);
    const isKnown = reasons.length === 0;
    if (isKnown) reply.warnings.push(...(await warningsOfThePage(formulation)));
    const isHidden = showUnknown(reasons, conditions, true);
    // The doubt about leaving the scans stands by S* itself, and needs no badge there.
    const badges = optimumBadges({ warnings: reply.warnings.filter(({ code }) => code !== "extrapolated") }, !isKnown);
    if (isKnown) fill(glance, `S* ${scale.text(reply.optimum_salinity)} ${scale.unit}`);
    showWarnings(reply.warnings);
    if (diagram) return showPhases({ conditions, flash: reply, diagram, badges, isHidden });
    for (const part of [plots.scan, plots.others]) part.hidden = true;
    fill(phases);
    onKnown(false);
    onTube(null);
    fill(tube, optimumAlone(reply, badges, formulation, scale));
  }

  async function showPhases({ conditions, flash, diagram, badges, isHidden }) {
    const salinity = conditions.salinity ?? flash.brine.salinity[flash.salinity_unit];
    const salinities = salinitiesFor(flash, salinity);
    onTube({ conditions, salinity, salinities, typeIii: isHidden ? null : flash.type_iii_range });
    if (isHidden) return;
    fill(tube, tubeSummary(flash, badges, scale));
    fill(phases, phasesTable(flash.phases));
    if (!unknown.hasChildNodes()) glance.append(` · Type ${flash.winsor_type} at ${scale.text(salinity)}`);
    await plots.show({ conditions, flash, diagram, salinity, salinities });
  }

  const refresh = follow([...results, glance], () => problems.attempt(update));
  const element = stack(
    problems.element,
    unknown,
    h("div.columns.even", stack(tube, warningsBox), plots.scan),
    details,
  );
  // While the forms are scrolled to, one line keeps the answer in sight.
  new IntersectionObserver((sightings) => (glance.hidden = sightings.at(-1).isIntersecting), {
    rootMargin: "-200px 0px 0px",
  }).observe(element);
  return { element, plots: plots.others, glance, refresh };
}
