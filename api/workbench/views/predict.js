// From three names to a diagram with its error band, which a measured tie line tightens.
import { finishedJob } from "../fits/job.js";
import { keepAddress } from "../memory/address.js";
import { changesFrom, withChanges } from "../memory/changes.js";
import { loadDraft, saveDraft } from "../memory/drafts.js";
import { fill, h, refill } from "../page/dom.js";
import { follow } from "../page/follow.js";
import { bindForm } from "../page/form.js";
import { actions, button, buttonFor, card, disclosure, figure, figures } from "../page/parts.js";
import { hint, reveal, row, stack, subheading, table } from "../page/parts.js";
import { problemBox } from "../page/problems.js";
import { assumptionList, doubtList, noteList, warnings } from "../page/warnings.js";
import { liquidsPlot } from "../plots/liquids.js";
import { plot } from "../plots/plot.js";
import { call, post } from "../server/calls.js";
import { curlPanel } from "../server/curl.js";
import { counted, formatNumber } from "../words/numbers.js";
import { termOf } from "../words/terms.js";
import { intro } from "./intro.js";
import { conventionsToCopy } from "./tie-lines/result.js";

const PLACES = ["Left corner", "Right corner", "Solute, at the top"];
const BASES = { mole: "Mole fractions", mass: "Mass fractions" };
const UNIFAC = { type: "unifac" };
const START = {
  components: ["water", "toluene", "ethanol"].map((name) => ({ name })),
  temperature_k: 298.15,
  observations: [],
};

const blankLine = () => ({ liquids: [0, 1].map(() => PLACES.map(() => null)) });
const isWhole = ({ liquids }) => liquids.flat().every((fraction) => fraction !== null);

function matches(identities) {
  const rows = identities.map((each) => [
    each.component,
    each.matched_name ?? "–",
    each.cas_number ?? "–",
    each.smiles,
  ]);
  return table("What the names were taken for", ["You typed", "Taken for", "CAS number", "SMILES"], rows);
}

function headline({ prediction, identities }, before, temperature_k) {
  const limit = prediction.rmsd_limit_90;
  const detail = before?.rmsd_limit_90
    ? `It was ${formatNumber(before.rmsd_limit_90, 2)} from the names alone`
    : "For a typical tie line";
  const names = identities.map((each) => each.matched_name ?? each.smiles);
  return [
    figures(
      limit === null
        ? figure("Liquids", "One throughout", { field: "phases" })
        : figure(termOf("rmsd_limit_90"), formatNumber(limit, 2), { unit: "mole fraction", detail, field: "phases" }),
    ),
    hint(`For ${names.join(" + ")}${temperature_k ? ` at ${formatNumber(temperature_k, 5)} K` : ""}.`),
  ];
}

export function predictView({ state, changes }) {
  const inputs = state ?? (changes ? null : loadDraft("predict")) ?? withChanges(START, changes);
  const [summary, assumed, details, exported, lines] = [stack(), stack(), stack(), stack(), stack()];
  const picture = plot("Predicted diagram", 480);
  const curl = curlPanel();
  const problems = problemBox(() => element);
  const form = bindForm(inputs, changed);

  async function update() {
    const { observations, basis, ...system } = structuredClone(inputs);
    // The lines are sent only once all are typed, so that an error's line number is the page's own.
    const data = observations.length > 0 && observations.every(isWhole) ? { observations, basis } : null;
    const request = { path: "lle/diagram", json: { ...system, model: UNIFAC } };
    const predicted = await call(request);
    const job = data && (await finishedJob((await post("fits", { type: "tie_lines", ...request.json, ...data })).id));
    const calibrated = { ...request.json, model: job?.result.model ?? UNIFAC };
    const shown = { ...request, json: { ...calibrated, ...data } };
    const diagram = job ? await call(shown) : predicted;
    curl.show(shown);
    await picture.draw(liquidsPlot(diagram));
    const remarks = [...diagram.warnings, ...(job?.result.warnings ?? [])];
    const except = ["looked_up", "solvent_assumed"];
    const remedies = { tables_disagree: { label: "Add a measured tie line", action: addLine } };
    fill(
      summary,
      headline(diagram, job && predicted.prediction, system.temperature_k),
      doubtList(remarks, { except, remedies }),
    );
    fill(assumed, assumptionList(remarks, { except }));
    fill(
      details,
      matches(diagram.identities),
      hint(`The diagram is the mean of ${counted(diagram.prediction.tables_used.length, "UNIFAC table")}.`),
      noteList(remarks, { except }),
    );
    const convert = () => problems.attempt(() => exportAsNrtl(calibrated));
    fill(exported, diagram.regions.length > 0 && actions(button("Export as NRTL", convert, "quiet")));
  }

  async function exportAsNrtl(system) {
    const asked = JSON.stringify(inputs);
    const written = await post("lle/parameters", system);
    if (asked !== JSON.stringify(inputs)) return;
    fill(
      exported,
      subheading("As NRTL"),
      figures(figure(termOf("conversion_rmsd"), formatNumber(written.conversion_rmsd, 2))),
      warnings(written.warnings.filter(({ field }) => ["conversion_rmsd", "tau"].includes(field))),
      conventionsToCopy(written, "nrtl"),
    );
  }

  const refresh = follow([summary, picture.element, assumed, details, exported], () => problems.attempt(update));

  function changed(path = "") {
    saveDraft("predict", inputs);
    keepAddress("predict", { changes: changesFrom(START, inputs) ?? {} });
    if (path.startsWith("components")) drawLines();
    if (!path.startsWith("observations") || inputs.observations.every(isWhole)) refresh();
  }

  function lineTable(line, k) {
    const names = inputs.components.map(({ name }, i) => name ?? PLACES[i]);
    const cell = (liquid, i) =>
      form.number(`observations.${k}.liquids.${liquid}.${i}`, {
        kind: "bare",
        label: `Line ${k + 1}, liquid ${liquid + 1}, ${names[i]}`,
      });
    function remove() {
      inputs.observations.splice(k, 1);
      drawLines();
      changed();
    }
    const rows = names.map((name, i) => [name, cell(0, i), cell(1, i)]);
    return [
      h("div.editable", table(`Tie line ${k + 1}`, [`Line ${k + 1}`, "Liquid 1", "Liquid 2"], rows)),
      actions(buttonFor(`line ${k + 1}`, "Remove", remove)),
    ];
  }

  function addLine() {
    inputs.observations.push(blankLine());
    drawLines();
    changed("observations");
    reveal(lines.querySelector(`[data-field^="observations.${inputs.observations.length - 1}."]`));
  }

  function drawLines() {
    refill(
      lines,
      inputs.observations.length > 0 && form.choice("basis", BASES, { label: "Given as" }),
      inputs.observations.map(lineTable),
      actions(button("Add a measured tie line", addLine, "quiet")),
    );
  }

  const help = "A name, a CAS number, a SMILES or an InChI.";
  const structures = PLACES.map((place, k) =>
    form.text(`components.${k}.smiles`, { label: `SMILES, ${place.toLowerCase()}` }),
  );
  const element = stack(
    intro("predict", "From names", "Name three liquids, and see where they split and how far off that may be."),
    h(
      "div.columns.answer-first",
      card(
        "The liquids",
        PLACES.map((label, k) => form.text(`components.${k}.name`, { label, help })),
        row(
          form.number("temperature_k"),
          form.number("pressure_mpa", { placeholder: "1 atm", help: "It decides only whether the mixture boils." }),
        ),
        disclosure("If a name is not known", structures),
        hint(
          "A prediction is about ten times less accurate than a fit, and knows nothing of salts or surfactant films. " +
            "One measured tie line, with a middling amount of solute, removes over half of its error.",
        ),
        lines,
      ),
      card(
        "The diagram, in mole fractions",
        problems.element,
        summary,
        picture.element,
        exported,
        assumed,
        disclosure("Details", details, curl.element),
      ),
    ),
  );
  drawLines();
  changed();
  return element;
}
