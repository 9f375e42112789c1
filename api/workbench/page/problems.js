// Showing what went wrong, beside the field that caused it.
import { parseNumber } from "../words/numbers.js";
import { plain } from "../words/plain.js";
import { fill, h } from "./dom.js";
import { note } from "./parts.js";

let tasksUnderWay = 0;

// A line along the top of the page shows that something is under way.
function countTasks(change) {
  tasksUnderWay += change;
  document.querySelector("#busy").hidden = tasksUnderWay === 0;
}

/** `attempt(task)` says whether the task succeeded. Errors go to `element`, and to their fields beside it or in `scope()`. */
export function problemBox(scope) {
  const element = h("div.stack");
  let marked = [];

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
    const inputs = [...((scope?.() ?? element.parentElement)?.querySelectorAll("[data-field]") ?? [])];
    const errors = problem?.errors ?? [];
    const placed = errors
      .map((error) => ({ error, input: inputFor(error.field, inputs) }))
      .filter(({ input }) => input);
    marked = placed.filter(({ input }, k) => placed.findIndex((other) => other.input === input) === k).map(mark);
    fill(element, problem && note(summary(problem, marked), "error"));
    return !problem;
  }

  return { element, attempt, clear: () => attempt(() => {}) };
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
  for (let section = input.closest("details"); section; section = section.parentElement.closest("details")) {
    section.open = true;
  }
  return { input, message };
}

function unmark({ input, message }) {
  input.ariaInvalid = null;
  input.removeAttribute("aria-describedby");
  message.remove();
}

function summary(problem, marked) {
  if (!marked.length) return plain(problem.message);
  return marked.map(({ input, message }) =>
    h("p", `${input.labels[0]?.textContent ?? input.ariaLabel}: ${message.textContent}`),
  );
}
