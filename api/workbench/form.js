// Inputs bound to paths in a request, so that the server's errors can be put beside them.
import { fill, h, note } from "./dom.js";

let lastId = 0;

export const valueAt = (holder, path) => path.split(".").reduce((inner, step) => inner?.[step], holder);

export function setAt(holder, path, value) {
  const steps = path.split(".");
  const last = steps.pop();
  const owner = steps.reduce((inner, step) => (inner[step] ??= {}), holder);
  if (value === undefined && !Array.isArray(owner)) delete owner[last];
  else owner[last] = value ?? null;
}

export const withoutNulls = (value) => JSON.parse(JSON.stringify(value, (_, inner) => inner ?? undefined));

export function labelled(label, input, kind = "plain") {
  input.id = `input-${++lastId}`;
  return h(`div.field.${kind}`, {}, h("label", { htmlFor: input.id, title: label }, label), input);
}

export function select(options, value, onchange) {
  const pairs = Array.isArray(options) ? options : Object.entries(options);
  return h("select", { onchange }, pairs.map(([own, text]) => h("option", { value: own, selected: own === value }, text)));
}

// What is not a number is sent as typed, for the server to name.
const parsed = (text) => (text === "" ? undefined : Number.isFinite(Number(text)) ? Number(text) : text);

export function binder(request, changed = () => {}) {
  function bind(path, label, input, read, kind) {
    input.dataset.field = path;
    input.addEventListener("change", () => {
      setAt(request, path, read(input.value.trim()));
      changed(path);
    });
    return labelled(label, input, kind);
  }
  const box = (path, more) => h("input", { value: valueAt(request, path) ?? "", autocomplete: "off", ...more });
  return {
    number: (path, label, { kind, placeholder = "" } = {}) => bind(path, label, box(path, { placeholder }), parsed, kind),
    choice: (path, label, options) => bind(path, label, select(options, valueAt(request, path)), (text) => text || undefined),
    list: (path, label) => bind(path, label, box(path, { value: valueAt(request, path)?.join("; ") ?? "" }), splitList),
    text(path, label, suggestions) {
      const input = box(path);
      if (suggestions) input.setAttribute("list", suggestions);
      return bind(path, label, input, (text) => text || undefined);
    },
  };
}

const splitList = (text) => text.split(";").map((part) => part.trim()).filter(Boolean);

// Runs `task`. Its errors go beside their fields under `root`, and otherwise into `summary`.
export async function attempt(root, summary, task) {
  let problem;
  try {
    await task();
  } catch (error) {
    problem = error;
  }
  for (const old of root.querySelectorAll(".field > .error")) old.remove();
  for (const input of root.querySelectorAll("[aria-invalid]")) input.ariaInvalid = null;
  const placed = (problem?.errors ?? []).filter((error) => place(root, error));
  fill(summary, problem && note(placed.length ? `Check the marked field. ${placed[0].message}` : problem.message, "error"));
  return !problem;
}

function place(root, { field, message }) {
  const inputs = [...root.querySelectorAll("[data-field]")];
  const input = inputs.find((each) => each.dataset.field === field) ?? inputs.find((each) => each.dataset.field.startsWith(`${field}.`));
  if (!input) return false;
  const text = h("p.error", { id: `${input.id}-error` }, message);
  input.ariaInvalid = "true";
  input.setAttribute("aria-describedby", text.id);
  input.after(text);
  input.closest("details")?.setAttribute("open", "");
  return true;
}

// Rebuilds a form and keeps the keyboard's place in it.
export function redraw(container, ...children) {
  const focusable = () => [...container.querySelectorAll("input, select, button, summary")];
  const position = focusable().indexOf(document.activeElement);
  fill(container, ...children);
  if (position >= 0) focusable().slice(0, position + 1).at(-1)?.focus();
}
