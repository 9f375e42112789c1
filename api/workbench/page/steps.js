// A step of a task. Once it is finished, it folds to one line that gives its result.
import { fill, h } from "./dom.js";
import { stack } from "./parts.js";

/** `fold(line)` finishes the step, which the user can still open. `unfold()` says that it is unfinished again. */
export function step(title, ...children) {
  const result = h("span.result");
  const summary = h("summary", h("h2", title), result);
  const details = h("details", { open: true }, summary, stack(children));

  function show(line) {
    fill(result, line);
    details.open = !line;
    summary.tabIndex = line ? 0 : -1;
  }

  show(null);
  return { element: h("section.card.step", { ariaLabel: title }, details), fold: show, unfold: () => show(null) };
}
