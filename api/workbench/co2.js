// Tension between a paraffin and CO2, against pressure.
import { call, latest, plot } from "./api.js";
import { card, curlPanel, figures, fill, h, number, picture, warnings } from "./dom.js";
import { attempt, binder, labelled, select } from "./form.js";

const LABELS = { carbon_number: "Carbon number", temperature_c: "Temperature (°C)", pressure_mpa: "Pressure (MPa)", ethanol_mole_fraction: "Ethanol mole fraction" };
const PRESETS = {
  "n-Tridecane at 80 °C": [13, 80, 10, 0.04],
  "n-Heptadecane at 60 °C": [17, 60, 6, 0.02],
  "n-Nonane at 100 °C": [9, 100, 9.5, 0.06],
};

export function co2View() {
  const request = { path: "ift/co2", json: {} };
  const [form, problems, result] = [h("div.row"), h("div.stack.tight"), h("div.stack.tight.result", { ariaLive: "polite" })];
  const [curl, image] = [curlPanel(), picture("Interfacial tension against pressure")];

  const refresh = latest(async () => {
    curl.show(request);
    const succeeded = await attempt(element, problems, async () => {
      const answer = await call(request);
      fill(result, figures({
        "Tension (mN/m)": number(answer.ift_mn_per_m),
        "Pure CO₂ (mN/m)": number(answer.pure_co2_ift_mn_per_m),
        "Decrease (%)": number(answer.decrease_ratio_pct),
        "Vanishes at (MPa)": number(answer.vanishing_pressure_mpa),
      }), warnings(answer.warnings));
      image.show(await plot(request));
    });
    element.classList.toggle("stale", !succeeded);
  });

  function open() {
    Object.keys(LABELS).forEach((name, k) => (request.json[name] = PRESETS[chooser.value][k]));
    fill(form, Object.entries(LABELS).map(([name, label]) => binder(request.json, refresh).number(name, label)));
    refresh();
  }

  const chooser = select(Object.keys(PRESETS).map((name) => [name, name]), "", open);
  const source = h("p.hint", {}, "The correlation of Shang et al. (2017), measured for C9 to C17 at 60 to 100 °C.");
  const element = h("div.view", {},
    card("Paraffin and gas", labelled("Preset", chooser), form, source),
    card("Interfacial tension", problems, result, image.element, curl.element));
  open();
  return { element };
}
