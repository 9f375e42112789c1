// Choosing which formulation to ask about.
import { addressOf, goTo } from "../../../memory/address.js";
import { h } from "../../../page/dom.js";
import { labelled } from "../../../page/form.js";
import { disclosure } from "../../../page/parts.js";
import { problemBox } from "../../../page/problems.js";
import { call, get } from "../../../server/calls.js";
import { listAll } from "../../../server/store.js";
import { plain } from "../../../words/plain.js";
import { EXAMPLES } from "../examples.js";

const RECENT_FITS = 20;
const MOST_NOTES = 1000;

export async function opener() {
  const [saved, fits] = await Promise.all([
    listAll("formulations", { order: "newest" }),
    get(`fits?status=succeeded&limit=${RECENT_FITS}`),
  ]);
  const withFormulation = fits.items.filter(({ type, name }) => name && ["salinity_scan", "campaign"].includes(type));
  const option = (name, parameters) => h("option", { value: addressOf("what-if", parameters) }, name);
  const groups = {
    "Recent fits": withFormulation.map(({ id, name }) => option(name, { fit: id })),
    "Saved formulations": saved.map(({ id, name }) => option(name, { formulation: id })),
    Examples: Object.values(EXAMPLES).map(({ name, example }) => option(name, { example })),
  };
  const chooser = h(
    "select",
    { onchange: () => chooser.value && location.assign(chooser.value) },
    h("option", { value: "" }, "Choose…"),
    Object.entries(groups).map(([label, options]) => options.length > 0 && h("optgroup", { label }, options)),
  );
  return [labelled({ label: "Open another" }, chooser), deckReader()];
}

function deckReader() {
  const problems = problemBox();
  const input = h("input", {
    type: "file",
    onchange: () => input.files[0] && problems.attempt(() => read(input.files[0])),
  });
  async function read(file) {
    const { formulation, salinity, warnings } = await call({ path: "microemulsion/utchem", file });
    const notes = ["Read from a UTCHEM deck.", ...warnings.map(({ message }) => plain(message))]
      .join(" ")
      .slice(0, MOST_NOTES);
    goTo("what-if", { state: { name: file.name, notes, formulation, salinity } });
  }
  return disclosure("Or read a UTCHEM deck", labelled({ label: "Its INPUT file" }, input), problems.element);
}
