// Showing what went wrong, beside the field that caused it.
import { parseNumber } from "../words/numbers.js";
import { plain } from "../words/plain.js";
import { fill, h } from "./dom.js";
import { note, unfoldAround } from "./parts.js";
import { onEdit } from "./submitting.js";

let tasksUnderWay = 0;

// A line along the top of the page shows that something is under way.
function countTasks(change) {
  tasksUnderWay += change;
  document.querySelector("#busy").hidden = tasksUnderWay === 0;
}

/**
 * `attempt(task)` says whether the task succeeded. Errors go to `element`, and to their fields beside it or in `scope()`.
 * An error goes when its field is edited, and one with no field when any is.
 */
export function problemBox(scope) {
  const element = h("div.stack");
  let marked = [];
  let stopWatching = null;

  function expire(edited) {
    const isStale = ({ input }) => input === edited || !input.isConnected;
    marked.filter(isStale).forEach(unmark);
    marked = marked.filter((each) => !isStale(each));
    fill(element, marked.length > 0 && note(marked.map(lineAbout), "error"));
  }

  async function attempt(task) {
    let problem = null;
    countTasks(+1);
    try {
      await task();
    } catch (error) {
      problem = error;
    }
    countTasks(-1);
    marked.forEach(unmark);
    const around = scope?.() ?? element.parentElement;
    const inputs = [...(around?.querySelectorAll("[data-field]") ?? [])];
    const errors = problem?.errors ?? [];
    const placed = errors
      .map((error) => ({ error, input: inputFor(error.field, inputs) }))
      .filter(({ input }) => input);
    marked = placed.filter(({ input }, k) => placed.findIndex((other) => other.input === input) === k).map(mark);
    fill(element, problem && note(marked.length ? marked.map(lineAbout) : plain(problem.message), "error"));
    stopWatching?.();
    stopWatching = problem && around && onEdit(around, element, expire);
    return !problem;
  }

  return { element, attempt, expire, clear: () => attempt(() => {}) };
}

function inputFor(field, inputs) {
  const exact = inputs.find((input) => input.dataset.field === field);
  // An error about a whole group, such as a feed, goes to its first input. One about the whole formulation has none.
  return exact ?? (field === "formulation" ? null : inputs.find((each) => each.dataset.field.startsWith(`${field}.`)));
}

function wording({ message, field, value }, input) {
  if (field !== input.dataset.field || !("number" in input.dataset)) return plain(message);
  if (input.value !== "" && Number.isNaN(parseNumber(input.value))) return `“${input.value}” is not a number.`;
  // A blank in a list of numbers is sent as null.
  const isInAList = /\.\d+$/.test(field);
  return input.value === "" && value == null && isInAList ? "A value is required." : plain(message);
}

function mark({ error, input }) {
  const message = h("p.error", { id: `${input.id}-error` }, wording(error, input));
  input.ariaInvalid = "true";
  input.setAttribute("aria-describedby", message.id);
  input.after(message);
  unfoldAround(input);
  return { input, message };
}

function unmark({ input, message }) {
  input.ariaInvalid = null;
  input.removeAttribute("aria-describedby");
  message.remove();
}

const lineAbout = ({ input, message }) =>
  h("p", `${input.labels[0]?.textContent ?? input.ariaLabel}: ${message.textContent}`);
