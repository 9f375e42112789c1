// Where a sheet comes from: a file that is dropped or chosen, or cells that are pasted.
import { h } from "../page/dom.js";
import { labelled } from "../page/form.js";
import { actions, button, stack } from "../page/parts.js";

const KINDS = ".csv,.tsv,.txt,.xlsx,.xls,.ods,.xml,.json";
export const PASTED_NAME = "Pasted cells.txt";

export function dropZone(prompt, onFile) {
  const input = h("input", { type: "file", accept: KINDS, ariaLabel: prompt, onchange: () => take(input.files) });
  const zone = h(
    "label.drop",
    input,
    h("b", prompt),
    h("span.hint", "or choose a file: xlsx, xls, ods, CSV or ThermoML"),
  );
  function take([file]) {
    if (file) onFile(file);
    // Otherwise the same file could not be chosen again after it was corrected.
    input.value = "";
  }
  return zone;
}

/** A file that is dropped anywhere on the element is taken, so the next sheet can be dropped on the last. */
export function takeDrops(element, onFile) {
  element.addEventListener("dragover", () => element.classList.add("over"));
  element.addEventListener("dragleave", () => element.classList.remove("over"));
  element.addEventListener("drop", (event) => {
    const [file] = event.dataTransfer.files;
    element.classList.remove("over");
    if (!file) return;
    event.preventDefault();
    // A drop is an edit, as choosing a file is.
    element.dispatchEvent(new Event("input", { bubbles: true }));
    onFile(file);
  });
  return element;
}

/** The cells are handed on as they are typed, or with `waitsForButton` only when the user says so. */
export function pasteBox({ label, placeholder = "" }, onFile, waitsForButton) {
  const cells = h("textarea", { rows: 6, spellcheck: false, wrap: "off", placeholder });
  const handOn = () => onFile(cells.value.trim() ? new File([cells.value], PASTED_NAME) : null);
  if (!waitsForButton) cells.addEventListener("input", handOn);
  const element = stack(labelled({ label }, cells), waitsForButton && actions(button("Import these cells", handOn)));
  return { element, show: (text) => (cells.value = text) };
}

// A file that misses the zone would replace the page.
for (const name of ["dragover", "drop"]) {
  addEventListener(name, (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
}
