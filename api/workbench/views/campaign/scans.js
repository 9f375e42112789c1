// The campaign's scans, each with the conditions in which it differs from the base recipe.
import { analysisOf, brineFields } from "../../formulations/brine.js";
import { activeDose, chemicalsOf, isSameName } from "../../formulations/recipe.js";
import { h, refill } from "../../page/dom.js";
import { bindForm, showValues } from "../../page/form.js";
import { actions, button, buttonFor, note, row, stack, table } from "../../page/parts.js";
import { counted, formatNumber } from "../../words/numbers.js";
import { heading } from "../../words/terms.js";

const spellingIn = (scan, name) => Object.keys(scan.wt_pct).find((each) => isSameName(each, name)) ?? name;
const namedChemicals = (formulation) => chemicalsOf(formulation).filter(({ name }) => name);

const lists = ({ listed = [] }, { name }) => listed.some((each) => isSameName(each, name));

/** A scan that came from its own fit had every chemical named. A sheet may have left one out. */
const doseIfBlank = (scan, chemical) => (scan.listsEveryChemical && !lists(scan, chemical) ? 0 : activeDose(chemical));

/** Whether its sheet is silent on this chemical, and the user too. The server then takes the base recipe's dose. */
const isSilentOn = (scan, chemical) =>
  !scan.listsEveryChemical && !lists(scan, chemical) && scan.wt_pct[spellingIn(scan, chemical.name)] == null;

/** A cell that was cleared means what it shows. That is written out, or the stored sheet's value would come back. */
export function scanInRequest(scan, base, hardBrine) {
  const doseOf = (chemical) => scan.wt_pct[spellingIn(scan, chemical.name)] ?? doseIfBlank(scan, chemical);
  const stated = namedChemicals(base).filter((chemical) => !isSilentOn(scan, chemical));
  const doses = stated.map((chemical) => [chemical.name, doseOf(chemical)]);
  const hasOwnOil = scan.oil.name != null || scan.oil.eacn != null;
  return {
    dataset_id: scan.dataset_id,
    name: scan.name,
    temperature_c: scan.temperature_c ?? base.temperature_c,
    pressure_mpa: scan.pressure_mpa,
    oil_fraction: scan.oil_fraction ?? base.oil_fraction,
    oil: hasOwnOil ? scan.oil : base.oil,
    // A dose that is missing from the base recipe too is refused there.
    wt_pct: Object.fromEntries(doses.filter(([, dose]) => !Number.isNaN(dose))),
    brine: analysisOf(scan.brine) ?? (scan.isInHardBrine ? analysisOf(hardBrine) : undefined),
    alkali: scan.alkali,
  };
}

/** What their step folds to. */
export function scansInOneLine({ scans, formulation }) {
  const used = scans.filter(({ isUsed }) => isUsed);
  const tubes = used.reduce((sum, scan) => sum + scan.tubes, 0);
  const names = (list) => new Intl.ListFormat("en-GB").format(list.map(({ name }) => name));
  const leftOut = scans.filter(({ isUsed }) => !isUsed);
  const line = `${counted(used.length, "scan")} with ${counted(tubes, "tube")}, of ${names(namedChemicals(formulation))}`;
  return leftOut.length ? `${line}, without ${names(leftOut)}` : line;
}

export function scansTable(draft, changed) {
  const element = stack();
  let expanded = null;

  const hasBrines = () => [draft, ...draft.scans].some(({ brine }) => analysisOf(brine));

  function brineCell(scan, form) {
    if (analysisOf(scan.brine)) return "its own";
    return analysisOf(draft.brine)
      ? form.tick("isInHardBrine", { kind: "bare", label: `${scan.name} is in the hard brine` })
      : "no";
  }

  /** Where some sheets' recipes list a chemical and others do not, one press says that those had none. */
  function omissions() {
    const { surfactants, soap } = draft.formulation;
    const recipes = draft.scans.filter((scan) =>
      (soap ? chemicalsOf(draft.formulation) : surfactants).some((each) => each.name && lists(scan, each)),
    );
    return namedChemicals(draft.formulation).flatMap((chemical) => {
      const silent = recipes.filter((scan) => isSilentOn(scan, chemical));
      if (!silent.length || !draft.scans.some((scan) => lists(scan, chemical))) return [];
      function hadNone() {
        for (const scan of silent) scan.wt_pct[chemical.name] = 0;
        changed();
        draw();
      }
      return { chemical, silent, hadNone };
    });
  }

  function question({ chemical, silent, hadNone }) {
    const names = silent.map(({ name }) => name).join(", ");
    return note(
      [
        h("p", `${chemical.name} is not in the recipe of ${names}. A blank there means the base recipe's dose.`),
        actions(button(`They had no ${chemical.name}`, hadNone, "quiet")),
      ],
      "question",
    );
  }

  function scanRows(scan, index) {
    const form = bindForm(scan, (path) => {
      // Another oil does not have the last one's EACN.
      if (path === "oil.name") delete scan.oil.eacn;
      showValues(element);
      changed();
    });
    const { oil, temperature_c, oil_fraction = 0.5 } = draft.formulation;
    const cell = (what, placeholder, more) => ({
      kind: "bare",
      label: `${what} of ${scan.name}`,
      placeholder,
      ...more,
    });
    const doses = namedChemicals(draft.formulation).map((chemical) => {
      const dose = doseIfBlank(scan, chemical);
      const otherwise = Number.isNaN(dose) ? "" : formatNumber(dose);
      return form.number(["wt_pct", spellingIn(scan, chemical.name)], cell(`${chemical.name} dose`, otherwise));
    });
    const cells = [
      form.tick("isUsed", { kind: "bare", label: `Use ${scan.name}` }),
      h("span.name", { title: `${scan.tubes} tubes` }, scan.name),
      form.text("oil.name", cell("Oil", oil?.name, { suggestions: "oils" })),
      form.number("temperature_c", cell("Temperature", formatNumber(temperature_c))),
      form.number("oil_fraction", cell("Oil fraction", formatNumber(oil_fraction))),
      ...(hasBrines() ? [brineCell(scan, form)] : []),
      ...doses,
      buttonFor(`about ${scan.name}`, scan === expanded ? "Less" : "More", () => toggle(scan)),
    ];
    if (scan !== expanded) return [cells];
    const more = stack(
      row(
        form.number("oil.eacn", { placeholder: "catalog, or fitted" }),
        form.number("pressure_mpa", { placeholder: "0.101" }),
      ),
      h("b", "A brine of its own"),
      brineFields(form, "brine", scan.brine),
      buttonFor(scan.name, "Remove", () => remove(index)),
    );
    return [cells, h("tr.more", h("td", { colSpan: cells.length }, more))];
  }

  function remove(index) {
    draft.scans.splice(index, 1);
    changed();
    draw();
  }

  function toggle(scan) {
    expanded = scan === expanded ? null : scan;
    draw();
  }

  function draw() {
    const doses = namedChemicals(draft.formulation).map(({ name }) => `${name} (wt%)`);
    const conditions = [heading("temperature_c"), heading("oil_fraction"), ...(hasBrines() ? ["Hard brine"] : [])];
    const headings = ["Use", "Scan", "Oil", ...conditions, ...doses, ""];
    refill(
      element,
      draft.scans.length > 0 && h("div.editable", table("Scans", headings, draft.scans.flatMap(scanRows))),
      omissions().map(question),
    );
  }

  draw();
  return { element, draw, omissions };
}
