// Forms in which Enter submits, and messages that go when their inputs are edited.
// These are not <form> elements, which may not hold one another.
import { h } from "./dom.js";

const submitters = new WeakMap();

/** A stack in whose inputs Enter calls `submit`. That is usually `() => someButton.click()`. */
export function formOf(submit, ...children) {
  const element = h("div.stack.form", children);
  submitters.set(element, submit);
  return element;
}

const formAround = (input) => input.closest(".form, form");

export function submitFormOf(input) {
  const submit = submitters.get(formAround(input));
  // What is being typed has not yet been reported as a change.
  input.dispatchEvent(new Event("change"));
  submit?.();
}

addEventListener("keydown", (event) => {
  const { key, target, isComposing } = event;
  if (key !== "Enter" || isComposing || !target.matches("input:not([type=file])")) return;
  if (!submitters.has(formAround(target))) return;
  event.preventDefault();
  submitFormOf(target);
});

/** Calls `edited(input)` for each edit in `scope`, but for those in a form to which `message` does not belong. */
export function onEdit(scope, message, edited) {
  const listener = ({ target }) => (formAround(target)?.contains(message) ?? true) && edited(target);
  scope.addEventListener("input", listener);
  return () => scope.removeEventListener("input", listener);
}
