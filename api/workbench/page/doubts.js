// Each doubt stands once on the page, beside the figure that it bears on, with a button for its remedy.
// Cards are filled and folded at different times, so the doubts are arranged anew whenever the page changes.
import { plain } from "../words/plain.js";
import { DOUBTS } from "../words/tables.js";
import { h } from "./dom.js";
import { button, reveal } from "./parts.js";
import { submitFormOf } from "./submitting.js";

const main = document.querySelector("main");
const doubtsOfBox = new WeakMap();

const wordsFor = ({ code, field }) => DOUBTS[`${code} of ${field}`] ?? DOUBTS[code] ?? {};

/** One for each yellow line. Doubts of one kind about one figure share their gist. */
export const groupsOf = (list) => [
  ...Map.groupBy(list, (each) => (wordsFor(each).gist ? `${each.code} ${each.field}` : each.message)).values(),
];

/** The box keeps those doubts for which its card has no figure. */
export function doubtsBox(list, remedies = {}) {
  if (!list.length) return null;
  const box = h("div.stack.doubts");
  const doubts = groupsOf(list).map((group) => doubtOf(group, remedies[group[0].code]));
  doubtsOfBox.set(box, doubts);
  return box;
}

function doubtOf(group, ownRemedy) {
  const { field } = group[0];
  const { gist, remedy } = wordsFor(group[0]);
  const messages = [...new Set(group.map(({ message }) => plain(message)))];
  const lines = messages.map((message) => h("p", message));
  const offer = ownRemedy ?? (remedy && { label: remedy.label, action: () => apply(remedy) });
  const press = offer && button(offer.label, offer.action, "quiet");
  const element = h("div.note.warning.doubt", gist ? h("details", h("summary", gist), lines) : lines, press);
  return { element, field, messages, press, canBeRemedied: () => Boolean(ownRemedy) || canApply(remedy) };
}

/**
 * The input for a remedy's field: the formulation's before one scan's, and a blank one first.
 * Or else a part of the page whose `data-shows` is that field.
 */
function targetOf({ field }) {
  const all = [...main.querySelectorAll("[data-field]:enabled")].filter(
    (input) => input.dataset.field.split(".").includes(field) && !input.closest("[hidden]"),
  );
  const general = all.filter((input) => input.dataset.field.startsWith("formulation."));
  const inputs = general.length ? general : all;
  return inputs.find((input) => input.value === "") ?? inputs[0] ?? main.querySelector(`[data-shows="${field}"]`);
}

const propertyOf = (input) => (input.type === "checkbox" ? "checked" : "value");

function canApply(remedy) {
  const target = targetOf(remedy);
  return Boolean(target) && target[propertyOf(target)] !== remedy.value;
}

function apply(remedy) {
  const target = targetOf(remedy);
  if (remedy.value == null) return reveal(target);
  target[propertyOf(target)] = remedy.value;
  submitFormOf(target);
}

const isInSight = (element) => !element.closest("[hidden], details:not([open])");

function figureFor({ field }, box) {
  const figures = (box.closest(".card") ?? box.parentElement).querySelectorAll("[data-figure]");
  return [...figures].find((figure) => figure.dataset.figure === field && isInSight(figure));
}

function arrange() {
  const placed = [...main.querySelectorAll(".doubts")]
    .filter(isInSight)
    .flatMap((box) => doubtsOfBox.get(box).map((doubt) => ({ ...doubt, box, figure: figureFor(doubt, box) })));
  const said = new Set();
  const shown = new Set();
  // Of two cards with the same doubt, the one with its figure shows it.
  for (const doubt of [...placed.filter(({ figure }) => figure), ...placed.filter(({ figure }) => !figure)]) {
    if (doubt.messages.every((message) => said.has(message))) continue;
    doubt.messages.forEach((message) => said.add(message));
    shown.add(doubt.element);
    const home = doubt.figure ?? doubt.box;
    if (doubt.element.parentElement !== home) home.append(doubt.element);
    if (doubt.press) doubt.press.hidden = !doubt.canBeRemedied();
  }
  for (const element of main.querySelectorAll(".doubt")) if (!shown.has(element)) element.remove();
  // Those changes need no second pass.
  observer.takeRecords();
}

const observer = new MutationObserver(arrange);
observer.observe(main, { subtree: true, childList: true, attributeFilter: ["hidden", "open"] });
