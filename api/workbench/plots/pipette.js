// The tube as it would stand in the rack.
import { h } from "../page/dom.js";
import { formatNumber } from "../words/numbers.js";
import { COLOURS } from "../words/tables.js";

/** From the top of the tube. */
export const PHASES = [
  { name: "excess_oil", label: "Excess oil", colour: COLOURS.oil },
  { name: "microemulsion", label: "Microemulsion", colour: COLOURS.microemulsion },
  { name: "excess_brine", label: "Excess brine", colour: COLOURS.brine },
];

export const styleOf = (phase) => PHASES.find(({ name }) => name === phase.name);

export function pipette(phases) {
  const volumes = phases.map((phase) => `${styleOf(phase).label} ${formatNumber(100 * phase.volume_fraction)} %`);
  const layers = phases.map((phase) =>
    h("div", { style: `flex-grow: ${1000 * phase.volume_fraction}; background: ${styleOf(phase).colour}` }),
  );
  return h("div.pipette", { role: "img", ariaLabel: `Pipette: ${volumes.join(", ")}` }, layers);
}
