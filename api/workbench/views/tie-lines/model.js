// Which model to fit to tie lines, and what it has to be told about the components.
import { LOSSES } from "../../fits/parameters.js";
import { refill } from "../../page/dom.js";
import { bindForm } from "../../page/form.js";
import { disclosure, hint, row, stack } from "../../page/parts.js";
import { inSentence } from "../../words/plain.js";
import { termOf } from "../../words/terms.js";

const MODELS = { nrtl: "NRTL", uniquac: "UNIQUAC" };
const SIZE_FOR_BASIS = { mass: "molar_mass_g_per_mol", volume: "molar_volume_ml_per_mol" };
const MIXING = { "": "Not known", miscible: "Mix in all proportions", immiscible: "Form two liquids" };
const WEIGHTINGS = { "": "As papers do", relative: "Traces count as much" };
const USUAL_ALPHA = 0.2;

const pairsOf = (names) => names.flatMap((one, k) => names.slice(k + 1).map((other) => [one, other]));

// What is typed is kept by the component's name, so that it cannot pass to another table's component.
export function modelInRequest(
  { type = "nrtl", alpha = USUAL_ALPHA, fitsAlpha, weighting, loss, temperature_k, of, mixing },
  data,
) {
  const { components: names, basis } = data;
  const each = (property) => names.map((name) => of?.[name]?.[property] ?? null);
  const size = SIZE_FOR_BASIS[basis];
  const pairsThat = (how) => pairsOf(names).filter((pair) => mixing?.[pair.join(" + ")] === how);
  return {
    components: names.map((name, k) => ({ name, ...(size && !isKnownOfAll(data, size) && { [size]: each(size)[k] }) })),
    model: type === "nrtl" ? { type, alpha } : { type, r: each("r"), q: each("q") },
    parameters: type === "nrtl" && fitsAlpha ? ["tau", "alpha"] : undefined,
    temperature_k: lacksTemperature(data) ? temperature_k : undefined,
    miscible_pairs: pairsThat("miscible"),
    immiscible_pairs: pairsThat("immiscible"),
    weighting,
    loss,
  };
}

const lacksTemperature = ({ observations }) => observations.some((line) => line.temperature_k == null);

/** A ThermoML file gives molar masses, and the server takes them from the dataset. */
const isKnownOfAll = ({ components, compounds }, property) =>
  components.every((name) => compounds?.find((each) => each.name === name)?.[property]);

export function fitForm(options, changed) {
  const element = stack();
  let data = null;
  const form = bindForm(options, (path) => {
    if (path === "type") draw(data);
    changed();
  });

  /** A field for each component, under the path that the request has for it, so that errors find it. */
  function perComponent(property, pathInRequest) {
    const fields = data.components.map((name, k) => {
      const field = form.number(["of", name, property], { label: `${termOf(property).label} of ${name}` });
      field.querySelector("input").dataset.field = pathInRequest(k);
      return field;
    });
    return row(fields);
  }

  function mixingFields() {
    const choice = (label) => form.choice(["mixing", label], MIXING, { term: "mixing", label });
    const fields = row(pairsOf(data.components).map((pair) => choice(pair.join(" + "))));
    // A doubt's remedy leads here.
    fields.dataset.shows = "miscible_pairs";
    fields.tabIndex = -1;
    return fields;
  }

  function draw(table) {
    data = table;
    const size = SIZE_FOR_BASIS[data.basis];
    const isNrtl = (options.type ?? "nrtl") === "nrtl";
    refill(
      element,
      row(
        form.choice("type", MODELS, {
          label: "Model",
          help: "NRTL needs nothing but the table. UNIQUAC also needs each molecule's r and q.",
        }),
        isNrtl && form.number("alpha", { placeholder: String(USUAL_ALPHA) }),
        lacksTemperature(data) && form.number("temperature_k"),
      ),
      !isNrtl && ["r", "q"].map((property) => perComponent(property, (k) => `model.${property}.${k}`)),
      size &&
        !isKnownOfAll(data, size) && [
          hint(`The model works in moles, so it needs each ${inSentence(termOf(size).label)}.`),
          perComponent(size, (k) => `components.${k}.${size}`),
        ],
      form.text("name", { label: "Name of this fit", placeholder: "the components' names" }),
      disclosure(
        "Fit options",
        isNrtl && form.tick("fitsAlpha", { label: "Fit α too" }),
        row(form.choice("weighting", WEIGHTINGS), form.choice("loss", LOSSES)),
        hint("Data that stop short of an edge cannot tell whether that pair mixes. Say what you know."),
        mixingFields(),
      ),
    );
  }

  return { element, draw };
}
