// The names of chemicals: those that the catalog suggests, and those that a sheet gives.
import { h } from "../page/dom.js";
import { listAll } from "../server/store.js";
import { GROUPS, isFilledIn, isSameName } from "./recipe.js";

const SOUNDS_LIKE_A_COSOLVENT = /solvent|alcohol|ether$|(an|yc)ol\b|^(IBA|SBA|IPA|TBA|[DT]?EGBE|phenol)\b/i;

/** The catalog's names, and the lists that suggest them in any input whose `suggestions` is a collection's name. */
export async function catalogNames() {
  const collections = [...Object.keys(GROUPS), "oils"];
  const entries = await Promise.all(collections.map((collection) => listAll(collection)));
  const lists = collections.map((id, k) =>
    h(
      "datalist",
      { id },
      entries[k].map(({ name }) => h("option", { value: name })),
    ),
  );
  const cosolvents = entries[collections.indexOf("cosolvents")].flatMap(({ name, aliases }) => [name, ...aliases]);
  const isCosolvent = (name) => cosolvents.some((each) => isSameName(each, name)) || SOUNDS_LIKE_A_COSOLVENT.test(name);
  return { lists, groupOf: (name) => (isCosolvent(name) ? "cosolvents" : "surfactants") };
}

/** The roles in the formulation that a sheet has `stated`, if it has one, outrank any guess from a name. */
export const groupAsStated = (stated, groupOf) => (name) =>
  Object.keys(GROUPS).find((group) => stated?.[group].some((each) => each.name === name)) ?? groupOf(name);

/** Puts the chemicals that a sheet names into the formulation. Those that are there already only get their dose. */
export function addDoses(formulation, doses, groupOf) {
  for (const [name, wt_pct] of Object.entries(doses ?? {})) {
    const known = Object.keys(GROUPS)
      .flatMap((group) => formulation[group])
      .find((each) => isSameName(each.name, name));
    const group = formulation[groupOf(name)];
    const blank = group.find((each) => !isFilledIn(each));
    if (known) known.wt_pct = wt_pct;
    else if (blank) Object.assign(blank, { name, wt_pct });
    else group.push({ name, wt_pct });
  }
}
