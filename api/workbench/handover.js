// Sending a formulation on: into the store, or to a simulator.
import { call } from "./api.js";
import { button, card, download, fill, h, note, number, warnings } from "./dom.js";
import { attempt, binder } from "./form.js";

const FORMATS = {
  utchem: "UTCHEM phase records",
  chem2d: "CHEM2D PHASE block",
  surfst: "Eclipse or MRST SURFST",
  hand: "Hand parameters",
  csv: "Ratios and tensions, CSV",
};

export function saveForm(formulation, saved = () => {}) {
  const entry = {};
  const [status, problems] = [h("div.stack.tight"), h("div.stack.tight")];
  const save = (event) => {
    event.preventDefault();
    fill(status);
    attempt(form, problems, async () => {
      const record = await call({ path: "formulations", json: { ...entry, formulation: formulation() } });
      fill(status, note(`Saved as “${record.name}”.`, "done"));
      saved(record);
    });
  };
  const row = h("div.actions", {}, binder(entry).text("name", "Save as"), h("button.quiet", {}, "Save formulation"));
  const form = h("form.stack.tight", { onsubmit: save }, row, problems, status);
  return form;
}

export function exportCard(request) {
  const options = { format: "utchem", unit_system: "METRIC" };
  const [output, problems] = [h("div.stack.tight"), h("div.stack.tight")];
  const field = binder(options, () => (units.hidden = options.format !== "surfst"));
  const units = field.choice("unit_system", "Units", { METRIC: "Metric", FIELD: "Field", LAB: "Lab" });
  units.hidden = true;
  const run = () => attempt(element, problems, async () => {
    fill(output);
    const result = await call({ path: "microemulsion/export", json: { ...request(), ...options } });
    const error = result.hand && `The largest error in a phase's volume fraction is ${number(result.hand.largest_volume_error, 2)}.`;
    fill(output,
      h("pre", { tabIndex: 0 }, result.text),
      h("div.actions", {}, button(`Download ${result.file_name}`, () => download(new Blob([result.text]), result.file_name))),
      warnings(result.warnings),
      h("ul.hint", {}, [error, ...result.losses].filter(Boolean).map((loss) => h("li", {}, loss))));
  });
  const element = card("Export", h("div.actions", {}, field.choice("format", "Format", FORMATS), units, button("Export", run)), problems, output);
  return { element, clear: () => fill(output) };
}
