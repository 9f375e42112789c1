// The salinity slider, whose track shows where Type III lies.
import { h } from "../../../page/dom.js";
import { formatNumber, rounded } from "../../../words/numbers.js";
import { TYPE_COLOURS } from "../../../words/tables.js";

/** `onMove` gets each salinity along the way. The slider itself counts in the unit that is shown. */
export function salinitySlider(scale, onMove) {
  const input = h("input", { type: "range", ariaLabel: "Move salinity", disabled: true });
  for (const type of ["I", "III", "II"]) input.style.setProperty(`--type-${type.toLowerCase()}`, TYPE_COLOURS[type]);
  const low = h("span");
  const high = h("span");
  input.addEventListener("input", () => onMove(scale.read(Number(input.value))));

  function show(salinities, typeIii, salinity) {
    const [start, stop] = salinities.map(scale.show);
    const step = 10 ** Math.floor(Math.log10((stop - start) / 100));
    const [min, max] = [Math.ceil(start / step), Math.floor(stop / step)].map((steps) => rounded(steps * step, 8));
    Object.assign(input, { min, max, step, value: scale.show(salinity), disabled: false });
    low.textContent = formatNumber(min, 4);
    high.textContent = formatNumber(max, 4);
    const along = (end) => `${(100 * (scale.show(end) - min)) / (max - min)}%`;
    input.classList.toggle("banded", Boolean(typeIii));
    input.style.setProperty("--from", along(typeIii?.lower ?? salinities[0]));
    input.style.setProperty("--to", along(typeIii?.upper ?? salinities[1]));
  }

  return { element: h("div.slider", input, h("div.ends.hint", low, high)), show };
}
