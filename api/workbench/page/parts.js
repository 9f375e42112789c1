// The pieces that every view is made of.
import { h } from "./dom.js";
import { withHelp } from "./help.js";

// A label is a string, or a term with its help.
const labelOf = (label) => (label?.label ? withHelp(label) : label);

export const stack = (...children) => h("div.stack", children);
export const row = (...children) => h("div.row", children);
export const actions = (...children) => h("div.actions", children);
export const hint = (...text) => h("p.hint", text);
export const badge = (text, kind = "estimate") => h(`span.badge.${kind}`, text);
export const subheading = (title) => h("h3", labelOf(title));
export const disclosure = (title, ...children) => h("details", h("summary", title), stack(children));
export const link = (text, href, kind = "link") => h(`a.${kind}`, { href }, text);

/** While its action is under way, a second press does nothing. */
export function button(text, action, kind = "primary") {
  let isBusy = false;
  async function onclick() {
    if (isBusy) return;
    isBusy = true;
    try {
      await action();
    } finally {
      isBusy = false;
    }
  }
  return h(`button.${kind}`, { type: "button", onclick }, text);
}

export const card = (title, ...children) =>
  h("section.card", { ariaLabel: title.label ?? title }, h("h2", labelOf(title)), children);

/** `kind` is warning, error, info or done. */
export const note = (content, kind = "warning") =>
  h(`div.note.${kind}`, { role: kind === "error" ? "alert" : "status" }, content);

/** A button whose short text needs its subject to make sense to a screen reader, as in a table's row. */
export function buttonFor(subject, text, onclick) {
  return Object.assign(button(text, onclick, "link"), { ariaLabel: `${text} ${subject}` });
}

export const bullets = (lines) =>
  h(
    "ul.hint",
    lines.map((line) => h("li", line)),
  );

/** A row is a list of cells, or a finished `tr`. */
export function table(name, headings, rows) {
  const head = h(
    "tr",
    headings.map((heading) => h("th", { scope: "col" }, labelOf(heading))),
  );
  const body = rows.map((cells) => (Array.isArray(cells) ? tableRow(cells) : cells));
  const frame = h("div.scroll", h("table", { ariaLabel: name }, h("thead", head), h("tbody", body)));
  // One that is too wide for the screen has to be reached by the keyboard, to be scrolled.
  new ResizeObserver(() => (frame.tabIndex = frame.scrollWidth > frame.clientWidth ? 0 : -1)).observe(frame);
  return frame;
}

export const tableRow = (cells, kind = "plain") =>
  h(
    `tr.${kind}`,
    cells.map((cell) => h("td", labelOf(cell))),
  );

export const figures = (...entries) => h("dl.figures", entries);

/** A headline number, with its unit and a line under it. The doubts about its `field` come to stand under that. */
export function figure(term, value, { unit, detail, field = term.name } = {}) {
  const doubts = h("dd");
  if (field) doubts.dataset.figure = field;
  const number = h("dd", h("b", value), unit && ` ${unit}`, detail && h("small", detail));
  return h("div", h("dt", labelOf(term)), number, doubts);
}

export function unfoldAround(element) {
  for (let section = element.closest("details"); section; section = section.parentElement.closest("details")) {
    section.open = true;
  }
}

/** Takes the user to an input or a section, wherever it is folded away. */
export function reveal(element) {
  unfoldAround(element);
  element.scrollIntoView({ block: "center" });
  (element.querySelector("summary") ?? element).focus({ preventScroll: true });
}

export function copyButton(label, text) {
  const element = button(label, copy, "quiet");
  async function copy() {
    try {
      await navigator.clipboard.writeText(text());
      element.textContent = "Copied";
      setTimeout(() => (element.textContent = label), 1500);
    } catch {
      // A page that is not served over HTTPS has no clipboard.
      prompt("Copy this:", text());
    }
  }
  return element;
}
