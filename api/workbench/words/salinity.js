// Salinities in the unit that the user chose. Requests and drafts stay in the unit of their data.
import { loadDraft, saveDraft } from "../memory/drafts.js";
import { post } from "../server/calls.js";
import { formatNumber } from "./numbers.js";
import { SALINITY_UNITS } from "./tables.js";

const TABLE_PPM = [100, 20e3, 40e3, 60e3, 80e3, 110e3, 140e3, 170e3, 200e3, 230e3, 260e3];
let brines = null;

export const chosenUnit = () => loadDraft("salinity-unit") ?? "";
export const chooseUnit = (unit) => saveDraft("salinity-unit", unit);

/** Units by mass and by volume differ by the brine's density, which the server knows. This interpolates its answers. */
export async function converter(from, to) {
  if (from === to) return (salinity) => salinity;
  const inEveryUnit = async (ppm) => (await post("brine/analysis", { salinity: ppm, salinity_unit: "ppm" })).salinity;
  brines ??= await Promise.all(TABLE_PPM.map(inEveryUnit));
  return (salinity) => {
    const next = brines.findIndex((brine) => brine[from] >= salinity);
    const above = next < 0 ? brines.length - 1 : Math.max(next, 1);
    const low = brines[above - 1];
    const high = brines[above];
    const share = (salinity - low[from]) / (high[from] - low[from]);
    return salinity * (((1 - share) * low[to]) / low[from] + (share * high[to]) / high[from]);
  };
}

/** How to show the salinities of a formulation or a dataset. One with its own brine density keeps its own unit. */
export async function salinityScale({ salinity_unit, brine_density_g_per_ml }, wanted = chosenUnit()) {
  const own = salinity_unit ?? "ppm";
  const shown = brine_density_g_per_ml ? own : wanted || own;
  const show = await converter(own, shown);
  const read = await converter(shown, own);
  const text = (salinity, digits = 3) => formatNumber(salinity == null ? null : show(salinity), digits);
  function range(ends) {
    if (!ends) return "none";
    if (ends.upper == null) return ends.lower == null ? "any" : `above ${text(ends.lower)}`;
    return ends.lower == null ? `below ${text(ends.upper)}` : `${text(ends.lower)} to ${text(ends.upper)}`;
  }
  return { unit: SALINITY_UNITS[shown], axis: `Salinity (${SALINITY_UNITS[shown]})`, show, read, text, range };
}
