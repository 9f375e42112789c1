// Start from a paper's parameters, change them, and see the liquids and their diagram.
import { call, latest, plot } from "./api.js";
import { card, curlPanel, figures, fill, h, note, number, picture, table, warnings, words } from "./dom.js";
import { attempt, binder, labelled, select, setAt, valueAt, withoutNulls } from "./form.js";

const TITLES = {
  hosseini2020_uniquac: "UNIQUAC",
  hosseini2020_uniquac_debye_huckel: "UNIQUAC with Debye-Hückel",
  riazi2009_nrtl_debye_huckel: "NRTL with Debye-Hückel",
  riazi2009_peng_robinson: "Peng-Robinson",
  riazi2009_peng_robinson_cosurfactant: "Peng-Robinson with co-surfactant",
  riazi2009_scatchard_hildebrand: "Scatchard-Hildebrand",
};
const SYMBOLS = {
  r: "Volume r", q: "Area q", q_prime: "Residual area q′", tau: "Interaction τ", alpha: "Non-randomness α", k: "Interaction k",
  b: "b (kg/mol)", delta: "δ (kg/mol)", gamma_infinity: "γ at infinite dilution", critical_temperature_k: "Critical temperature (K)",
  critical_pressure_mpa: "Critical pressure (MPa)", oil_critical_temperature_k_per_wt_pct: "Oil's Tc per wt% salt (K)",
  solubility_parameter_sqrt_mpa: "Solubility parameter (√MPa)",
};
const titled = (name) => SYMBOLS[name] ?? words(name);
const STABILITY = { true: "Stable", false: "Metastable", null: "Not certified" };

export async function lleView() {
  const presets = Object.fromEntries((await call({ path: "lle/presets" })).items.map((preset) => [preset.name, preset]));
  const [form, parameters, problems, messages, absence] = Array.from({ length: 5 }, () => h("div.stack.tight"));
  const [result, about] = [h("div.stack.tight.result", { ariaLive: "polite" }), h("p.hint")];
  const [curl, image] = [curlPanel(), picture("Ternary diagram of the liquids")];
  let request;

  const refresh = latest(async () => {
    const flash = { path: "lle/flash", json: request };
    const diagram = { path: "lle/diagram", json: { ...request, phase_search: undefined } };
    curl.show(flash, diagram);
    const succeeded = await attempt(element, problems, async () => show(await call(flash)));
    element.classList.toggle("stale", !succeeded);
    if (!succeeded) return;
    fill(absence);
    image.show(await plot(diagram).catch((error) => void fill(absence, note(error.message))));
  });

  function show({ components, phases, stability, warnings: list }) {
    const rows = phases.map((phase, k) => [`${k + 1}`, ...[phase.mole_fraction, ...phase.composition].map((value) => number(100 * value, 4))]);
    fill(result,
      figures({ Liquids: `${phases.length}`, Stability: STABILITY[stability.stable], "Tangent-plane distance": number(stability.lowest_tangent_plane_distance, 2) }),
      table(["Liquid", "Of the feed (mol %)", ...components.map((name) => `${words(name)} (mol %)`)], rows));
    fill(messages, warnings(list));
  }

  function changed(path) {
    const [, name, i, j] = path.split(".");
    if (j !== undefined && ["k", "alpha"].includes(name)) {
      setAt(request, `model.${name}.${j}.${i}`, valueAt(request, path));
      element.querySelector(`[data-field="model.${name}.${j}.${i}"]`).value = valueAt(request, path) ?? "";
    }
    refresh();
  }

  function open(name) {
    const { components, model, temperature_k, example: { preset, ...example }, description } = withoutNulls(presets[name]);
    request = { components, model, temperature_k, phase_search: "global", ...example };
    const [field, names] = [binder(request, changed), components.map((component) => component.name)];
    const row = (path, prefix = "") => h("div.row.cells", {}, names.map((each, k) => field.number(`${path}.${k}`, prefix + each)));
    const group = (title, ...rows) => h("fieldset", {}, h("legend", {}, title), rows);
    about.textContent = description;
    fill(form, group("Feed, mole fractions", row("feed")), h("div.row", {},
      field.number("temperature_k", "Temperature (K)"),
      "salt_wt_pct" in request && field.number("salt_wt_pct", "Salt (wt%)"),
      field.choice("phase_search", "Search", { global: "Global", local: "Local" })));
    fill(parameters, Object.entries(model).map(([key, value]) => {
      if (typeof value === "number") return field.number(`model.${key}`, titled(key));
      if (key === "salts") return value.map((salt, k) => field.number(`model.salts.${k}.molality_mol_per_kg`, `${salt.formula} (mol/kg)`));
      if (!Array.isArray(value)) return null;
      return group(titled(key), Array.isArray(value[0]) ? names.map((each, k) => row(`model.${key}.${k}`, `${each.slice(0, 3)}–`)) : row(`model.${key}`));
    }));
    refresh();
  }

  const chooser = select(TITLES, "", () => open(chooser.value));
  const element = h("div.view", {},
    h("div.stack", {}, card("System", labelled("Preset", chooser), about, form), card("Parameters", parameters)),
    h("div.stack", {}, card("Liquids", problems, result, messages, curl.element), card("Diagram of the stable liquids", absence, image.element)));
  open(chooser.value);
  return { element };
}
