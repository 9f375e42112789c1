// The liquids that given parameters predict: an ordinary system to start from, or a paper's.
import { finishedJob } from "../../fits/job.js";
import { damagedLink } from "../../memory/address.js";
import { changesFrom, withChanges } from "../../memory/changes.js";
import { fill, h, refill } from "../../page/dom.js";
import { follow } from "../../page/follow.js";
import { bindForm, labelled, select, setAt, showValues, valueAt } from "../../page/form.js";
import { disclosure, figure, figures, hint, note, row, stack, subheading, table } from "../../page/parts.js";
import { problemBox } from "../../page/problems.js";
import { warnings } from "../../page/warnings.js";
import { liquidsPlot } from "../../plots/liquids.js";
import { plot } from "../../plots/plot.js";
import { call, get, withoutNulls } from "../../server/calls.js";
import { curlPanel } from "../../server/curl.js";
import { formatNumber } from "../../words/numbers.js";
import { plain } from "../../words/plain.js";
import { termOf } from "../../words/terms.js";
import { ORDINARY_SYSTEM } from "./examples.js";
import { parameterFields } from "./parameters.js";
import { systemOfFit } from "./result.js";

const TITLES = {
  hosseini2020_uniquac: "UNIQUAC",
  hosseini2020_uniquac_debye_huckel: "UNIQUAC with Debye-Hückel",
  riazi2009_nrtl_debye_huckel: "NRTL with Debye-Hückel",
  riazi2009_peng_robinson: "Peng-Robinson",
  riazi2009_peng_robinson_cosurfactant: "Peng-Robinson with co-surfactant",
  riazi2009_scatchard_hildebrand: "Scatchard-Hildebrand",
};
const STABILITY = { true: "Stable", false: "Metastable", null: "Not certified" };
const SYMMETRIC = ["k", "alpha"];

function fromPreset({ name, description, components, model, temperature_k, example }) {
  const request = { components, model, temperature_k, ...example, preset: undefined };
  return withoutNulls({ key: name, title: TITLES[name] ?? name, about: description, request });
}

function liquidsSummary({ components, phases, stability, warnings: doubts }) {
  const rows = phases.map((phase, k) => [
    String(k + 1),
    ...[phase.mole_fraction, ...phase.composition].map((value) => formatNumber(100 * value, 4)),
  ]);
  return [
    figures(
      figure({ label: "Liquids" }, String(phases.length), { field: "phases" }),
      figure(termOf("stability"), STABILITY[stability.stable]),
    ),
    table("Liquids", ["Liquid", "Of the feed", ...components], rows),
    hint("All in mol %."),
    warnings(doubts),
  ];
}

/** Edits and shows `draft.system`, which is { key, title, about, request }. A link has a system's key and `changes`. */
export async function systemExplorer(draft, keep, { system: linkedKey, changes, state: wholeSystem }) {
  const systems = [ORDINARY_SYSTEM, ...(await get("lle/presets")).items.map(fromPreset)];
  const find = async (key) => systems.find((each) => each.key === key) ?? systemOfFit(await finishedJob(key));
  if (changes && !linkedKey) throw damagedLink();
  if (wholeSystem) draft.system = wholeSystem;
  // A draft can outlive its fit. Its link then holds all of it.
  let start = linkedKey ? await find(linkedKey) : draft.system?.key && (await find(draft.system.key).catch(() => null));
  if (linkedKey) draft.system = withChanges(start, changes);
  const fields = stack();
  const summary = stack();
  const absence = stack();
  const curl = curlPanel();
  const picture = plot("Diagram of the liquids", 440);
  const problems = problemBox(() => fields);

  async function update() {
    const json = structuredClone(draft.system.request);
    const requests = [
      { path: "lle/flash", json },
      { path: "lle/diagram", json: { ...json, phase_search: undefined } },
    ];
    curl.show(...requests);
    const flash = await call(requests[0]);
    const diagram =
      json.components.length === 3
        ? await call(requests[1]).catch((refusal) => ({ refusal }))
        : { refusal: new Error("A diagram needs three components.") };
    fill(summary, liquidsSummary(flash));
    fill(
      absence,
      diagram.refusal
        ? note(plain(diagram.refusal.message), "info")
        : warnings(diagram.warnings, { except: flash.warnings.map(({ code }) => code) }),
    );
    picture.element.hidden = Boolean(diagram.refusal);
    if (!diagram.refusal) await picture.draw(liquidsPlot(diagram));
  }

  const refresh = follow([summary, picture.element], () => problems.attempt(update));

  function changed(path) {
    const [, name, i, j] = path.split(".");
    if (j && SYMMETRIC.includes(name)) {
      setAt(draft.system.request, `model.${name}.${j}.${i}`, valueAt(draft.system.request, path));
    }
    showValues(fields);
    keep();
    refresh();
  }

  function open(system) {
    start = system;
    draft.system = structuredClone(system);
    draw();
    keep();
  }

  function draw() {
    const { title, about, request } = draft.system;
    const form = bindForm(request, changed);
    const names = request.components.map(({ name }) => name);
    const offered = systems.some((each) => each.title === title) ? systems : [start ?? draft.system, ...systems];
    const chooser = select(
      offered.map((each) => each.title),
      title,
      (chosen) => open(offered.find((each) => each.title === chosen)),
    );
    refill(
      fields,
      labelled({ label: "System" }, chooser),
      hint(about),
      subheading({ ...termOf("feed"), label: "Feed, in mole fractions" }),
      row(names.map((name, k) => form.number(`feed.${k}`, { label: name, help: "", kind: "short" }))),
      row(
        form.number("temperature_k"),
        "salt_wt_pct" in request && form.number("salt_wt_pct"),
        form.choice("phase_search", { global: "Global", local: "Local" }),
      ),
      ["nrtl", "uniquac"].includes(request.model.type) &&
        request.model.tau &&
        hint("These τ are constants, so the temperature changes nothing. They hold only where they were found."),
      disclosure("Parameters", parameterFields(form, request.model, names)),
    );
    refresh();
  }

  function openAndShow(system) {
    section.open = true;
    open(system);
    section.scrollIntoView();
  }

  function link() {
    if (!section.open) return {};
    return start ? { changes: changesFrom(start, draft.system), system: start.key } : { state: draft.system };
  }

  const section = disclosure(
    "Try a system, from given parameters",
    h(
      "div.columns",
      fields,
      stack(problems.element, h("div.columns.even", stack(summary, absence), picture.element), curl.element),
    ),
  );
  // Nothing is worked out until it is looked at.
  section.addEventListener("toggle", () => {
    if (section.open && !fields.hasChildNodes()) draw();
    keep();
  });
  if (!draft.system) [start, draft.system] = [ORDINARY_SYSTEM, structuredClone(ORDINARY_SYSTEM)];
  section.open = Boolean(linkedKey || wholeSystem);
  if (section.open) draw();
  return { element: h("section.card", section), openAndShow, link };
}
