// Exporting a formulation to a reservoir simulator.
import { download, fill, h } from "../page/dom.js";
import { bindForm } from "../page/form.js";
import { actions, bullets, button, disclosure, hint, stack } from "../page/parts.js";
import { problemBox } from "../page/problems.js";
import { warnings } from "../page/warnings.js";
import { post } from "../server/calls.js";
import { formatNumber } from "../words/numbers.js";
import { plain } from "../words/plain.js";

const FORMATS = {
  utchem: "UTCHEM phase records",
  chem2d: "CHEM2D PHASE block",
  surfst: "Eclipse or MRST: tension at this salinity (SURFST)",
  surfstes: "Eclipse: tension at every salinity (SURFSTES)",
  surfvisc: "Eclipse or MRST: viscosity (SURFVISC)",
  hand: "Hand's parameters",
  csv: "Ratios and tensions, CSV",
};
const UNIT_SYSTEMS = { "": "The usual", METRIC: "Metric", FIELD: "Field", LAB: "Lab" };
const MATCHES = { "": "The usual", tension: "The tension", balanced: "Both in part", volumes: "The volumes" };
const ARE_MATCHED = ["utchem", "chem2d", "hand"];
const HAVE_UNITS = ["utchem", "surfst", "surfstes", "surfvisc"];

function deck({ text, file_name, hand, tension, table, tabdims, losses, warnings: doubts }) {
  const miss = hand && formatNumber(100 * hand.largest_volume_error, 2);
  return [
    h("pre", { tabIndex: 0, ariaLabel: "The deck" }, text),
    actions(button(`Download ${file_name}`, () => download(new Blob([text]), file_name))),
    hand &&
      !doubts.some(({ code }) => code === "poor_match") &&
      hint(`In the simulator's model, a phase's volume differs from Winsor's by up to ${miss} % of the tube.`),
    tension?.largest_factor &&
      hint(`The tension is within a factor of ${formatNumber(tension.largest_factor, 2)} across Type III.`),
    table && hint(`Between its rows, the table is off by up to ${formatNumber(100 * table.largest_error, 2)} %.`),
    tabdims && hint(`TABDIMS needs NTPVT = ${tabdims.ntpvt}, and NPPVT of at least ${tabdims.nppvt}.`),
    warnings(doubts),
    losses.length > 0 && disclosure("What the deck leaves out", bullets(losses.map(plain))),
  ];
}

/** `conditions()` gives the formulation, its brine and any `drive_salinity`. Call `clear` when they change. */
export function deckExport(conditions) {
  const options = { format: "utchem" };
  const output = stack();
  const problems = problemBox();
  const form = bindForm(options, clear);
  const units = form.choice("unit_system", UNIT_SYSTEMS, { label: "Units" });
  const matching = form.choice("match", MATCHES, {
    label: "Match",
    help: "Hand's model cannot keep both the tension and the phases' volumes.",
  });
  let changes = 0;

  function clear() {
    changes++;
    units.hidden = !HAVE_UNITS.includes(options.format);
    matching.hidden = !ARE_MATCHED.includes(options.format);
    fill(output);
  }

  function run() {
    clear();
    const asked = changes;
    return problems.attempt(async () => {
      const { format, unit_system, match } = options;
      const reply = await post("microemulsion/export", {
        ...conditions(),
        format,
        ...(format !== "utchem" && { drive_salinity: undefined }),
        ...(!matching.hidden && { match }),
        ...(!units.hidden && { unit_system }),
      });
      if (asked === changes) fill(output, deck(reply));
    });
  }

  clear();
  const offered = Object.entries(FORMATS).filter(([name]) => name !== "surfvisc" || conditions().formulation.viscosity);
  const format = form.choice("format", Object.fromEntries(offered), { label: "Simulator", kind: "wide" });
  return { element: stack(actions(format, units, matching, button("Export", run)), problems.element, output), clear };
}
