// The tension between a paraffin and CO2, against pressure.
import { keepAddress } from "../memory/address.js";
import { changesFrom, withChanges } from "../memory/changes.js";
import { loadDraft, saveDraft } from "../memory/drafts.js";
import { fill, h } from "../page/dom.js";
import { follow } from "../page/follow.js";
import { bindForm, labelled, select, showValues } from "../page/form.js";
import { card, disclosure, figure, figures, hint, row, stack } from "../page/parts.js";
import { problemBox } from "../page/problems.js";
import { assumptionList, doubtList, noteList } from "../page/warnings.js";
import { axis, plot } from "../plots/plot.js";
import { call, post } from "../server/calls.js";
import { curlPanel } from "../server/curl.js";
import { formatNumber } from "../words/numbers.js";
import { COLOURS } from "../words/tables.js";

const mixture = (carbon_number, temperature_c, pressure_mpa, ethanol_mole_fraction) => ({
  carbon_number,
  temperature_c,
  pressure_mpa,
  ethanol_mole_fraction,
});
const FIRST_PRESET = "n-Tridecane at 80 °C";
const PRESETS = {
  [FIRST_PRESET]: mixture(13, 80, 10, 0.04),
  "n-Heptadecane at 60 °C": mixture(17, 60, 6, 0.02),
  "n-Nonane at 100 °C": mixture(9, 100, 9.5, 0.06),
  "n-Dodecane with pure CO₂": mixture(12, 80, 5, 0),
};
const START = PRESETS[FIRST_PRESET];
const FIGURES = {
  ift_mn_per_m: { label: "Tension", unit: "mN/m", help: "Between the paraffin and the gas, with any ethanol." },
  pure_co2_ift_mn_per_m: {
    label: "With pure CO₂",
    unit: "mN/m",
    help: "From the authors' separate correlation for no ethanol.",
    needsEthanol: true,
  },
  decrease_ratio_pct: {
    label: "Decrease",
    unit: "%",
    help: "How much the ethanol lowers the tension.",
    needsEthanol: true,
  },
  vanishing_pressure_mpa: {
    label: "Vanishes at",
    unit: "MPa",
    help: "An estimate of the minimum miscibility pressure. It is always extrapolated.",
  },
};
const CURVE_POINTS = 80;
const LOWEST_MEASURED_MPA = 5;
const LOWEST_PURE_MPA = 0.3;

function holdsFor({ carbon_number, temperature_c, pressure_mpa, ethanol_mole_fraction: ethanol }) {
  const gas = ethanol ? `CO₂ with ${formatNumber(100 * ethanol)} mol % of ethanol` : "pure CO₂";
  return `For a C${carbon_number} paraffin and ${gas}, at ${temperature_c} °C and ${pressure_mpa} MPa.`;
}

async function tensionPlot(inputs, answer) {
  const highest = Math.max(
    LOWEST_MEASURED_MPA,
    inputs.pressure_mpa,
    answer.pure_co2_vanishing_pressure_mpa ?? 0,
    answer.vanishing_pressure_mpa ?? 0,
  );
  const lowest = Math.min(inputs.pressure_mpa, inputs.ethanol_mole_fraction ? LOWEST_MEASURED_MPA : LOWEST_PURE_MPA);
  const pressures = Array.from(
    { length: CURVE_POINTS },
    (_, k) => lowest + ((1.05 * highest - lowest) * k) / (CURVE_POINTS - 1),
  );
  const curves = await post("ift/co2", { ...inputs, pressure_mpa: pressures });
  const withEthanol = { label: "With ethanol", colour: COLOURS.model, mark: "line", y: curves.ift_mn_per_m };
  const pure = { label: "Pure CO₂", colour: COLOURS.model, mark: "line", y: curves.pure_co2_ift_mn_per_m };
  const keys = inputs.ethanol_mole_fraction ? [withEthanol, { ...pure, colour: COLOURS.guide }] : [pure];
  return {
    traces: keys.map(({ label, colour, y }) => ({
      name: label,
      x: pressures,
      y,
      mode: "lines",
      line: { color: colour },
    })),
    layout: {
      xaxis: axis("Pressure (MPa)"),
      yaxis: axis("Tension (mN/m)", { rangemode: "tozero" }),
      hovermode: "x unified",
    },
    keys,
  };
}

export function co2View({ state, changes }) {
  const inputs = state ?? (changes ? null : loadDraft("co2")) ?? withChanges(START, changes);
  const [summary, assumed, notes] = [stack(), stack(), stack()];
  const picture = plot("Tension against pressure", 380);
  const curl = curlPanel();
  const problems = problemBox(() => element);

  async function update() {
    const request = { path: "ift/co2", json: { ...inputs } };
    curl.show(request);
    const answer = await call(request);
    await picture.draw(await tensionPlot(request.json, answer));
    picture.moveCursor("x", request.json.pressure_mpa);
    const shown = Object.entries(FIGURES)
      .filter(([, term]) => answer.ethanol_mole_fraction > 0 || !term.needsEthanol)
      .map(([name, term]) => figure(term, formatNumber(answer[name]), { unit: term.unit, field: name }));
    fill(summary, figures(shown), hint(holdsFor(request.json)), doubtList(answer.warnings));
    fill(assumed, assumptionList(answer.warnings));
    fill(notes, noteList(answer.warnings));
  }

  const refresh = follow([summary, picture.element, assumed, notes], () => problems.attempt(update));

  function changed() {
    saveDraft("co2", inputs);
    keepAddress("co2", { changes: changesFrom(START, inputs) ?? {} });
    refresh();
  }

  const chooser = select([["", "Choose…"], ...Object.keys(PRESETS)], "", (name) => {
    Object.assign(inputs, PRESETS[name]);
    chooser.value = "";
    showValues(element);
    changed();
  });
  const form = bindForm(inputs, changed);
  const fields = Object.keys(START).map((name) =>
    form.number(name, name === "temperature_c" || name === "pressure_mpa" ? { help: "Of the cell." } : {}),
  );
  const element = h(
    "div.columns.answer-first",
    card(
      "Paraffin and gas",
      row(fields),
      labelled({ label: "Start from an example" }, chooser),
      hint(
        "The correlation of Shang et al. (2017), measured for C9 to C17 at 60 to 100 °C, or with pure CO₂ at 40 to 120 °C.",
      ),
    ),
    card(
      "Interfacial tension",
      problems.element,
      summary,
      picture.element,
      assumed,
      disclosure("Details", notes, curl.element),
    ),
  );
  changed();
  return element;
}
