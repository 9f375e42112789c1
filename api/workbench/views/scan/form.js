// What the user says about a scan: its chemicals, its conditions, and how to fit it.
import { LOSSES, SCAN_PARAMETERS } from "../../fits/parameters.js";
import { alkaliFields, brineFields } from "../../formulations/brine.js";
import { basisField, chemicalsForm, oilField } from "../../formulations/chemicals.js";
import { withoutBlanks } from "../../formulations/recipe.js";
import { h, refill } from "../../page/dom.js";
import { bindForm } from "../../page/form.js";
import { disclosure, hint, note, row, stack } from "../../page/parts.js";
import { salinityScale } from "../../words/salinity.js";

const PHASES = ["excess_oil", "microemulsion", "excess_brine"];
const MODELS = { hld_nac: "HLD-NAC", hand: "Hand" };

/** The formulation and the options of the fit's request. Whatever is not `known` is fitted. */
export function fitOptions({ formulation, known, loss, salinity_error_pct, keep_bad_tubes }, salinity_unit) {
  const isHeld = formulation.model.type === "hld_nac" && Object.keys(known).length > 0;
  const model = { type: formulation.model.type, ...(isHeld && known) };

  const parameters = isHeld ? SCAN_PARAMETERS.filter((name) => !(name in known)) : undefined;
  const options = { parameters, loss, salinity_error_pct, keep_bad_tubes };
  return { formulation: { ...withoutBlanks(formulation), model, salinity_unit }, ...options };
}

export function scanForm(draft, changed) {
  const conditions = stack();
  const chemicals = chemicalsForm(draft, changed);
  const form = bindForm(draft, changed);

  // What the sheet states outranks the form, so it is shown and cannot be typed over.
  function condition(scan, name, options) {
    if (scan[name] == null) return form.number(`formulation.${name}`, options);
    return bindForm(scan).number(name, {
      ...options,
      disabled: true,
      help: "From your sheet. To change it, change the sheet.",
    });
  }

  function saltsSection(scan, scale) {
    const ofSheet = bindForm({ formulation: scan });
    const brine = brineFields(scan.brine ? ofSheet : form, "formulation.brine", scan.brine ?? draft.formulation.brine);
    const alkali = alkaliFields(scan.alkali ? ofSheet : form, scale);
    const stated = [scan.brine && "brine", scan.alkali?.salt].filter(Boolean);
    return disclosure(
      stated.length ? `From your sheet: ${stated.join(" and ")}` : "A hard brine, or an alkali",
      !scan.brine && hint("Leave it blank for NaCl. Only an analysis's proportions count."),
      h("fieldset.bare", { disabled: Boolean(scan.brine) }, brine),
      h("fieldset.bare", { disabled: Boolean(scan.alkali) }, alkali),
    );
  }

  async function showSheet(scan, salinity_unit) {
    const scale = await salinityScale({ salinity_unit });
    const hasLevels = scan.observations?.some((tube) => tube.oil_level_ml != null);
    // A phase's volume gives a ratio only with the share of oil that went in, which a scan of levels shows by itself.
    const hasVolumes = scan.observations?.some((tube) => PHASES.some((phase) => tube[phase] != null));
    const needsOil = hasVolumes && !hasLevels && scan.oil_fraction == null;
    const oilFraction = condition(scan, "oil_fraction", { placeholder: hasLevels ? "from the levels" : "0.5" });
    chemicals.draw();
    refill(
      conditions,
      row(oilField(form), condition(scan, "temperature_c", {})),
      needsOil
        ? note([h("b", "How much of each tube was oil?"), h("p", "σ* depends on it."), oilFraction], "question")
        : oilFraction,
      form.text("name", { label: "Name of this fit", placeholder: "the sheet's name" }),
      saltsSection(scan, scale),
      disclosure(
        "Fit options",
        row(
          basisField(form),
          form.number("formulation.oil.eacn", { placeholder: "if known" }),
          condition(scan, "pressure_mpa", {}),
        ),
        row(form.choice("formulation.model.type", MODELS, { term: "model" }), form.choice("loss", LOSSES)),
        row(form.number("salinity_error_pct", { placeholder: "1" })),
        form.tick("keep_bad_tubes"),
        hint("HLD-NAC fits these three. Enter one only to hold it at a value that you know."),
        row(
          SCAN_PARAMETERS.map((name) =>
            form.number(`known.${name}`, { placeholder: "fit it", ...(name === "optimum_salinity" && { scale }) }),
          ),
        ),
      ),
    );
  }

  // So that the server's errors count the rows as the form does.
  function dropBlankRows() {
    const filledIn = withoutBlanks(draft.formulation);
    draft.formulation = { ...filledIn, surfactants: filledIn.surfactants.length ? filledIn.surfactants : [{}] };
    chemicals.draw();
  }

  return { element: stack(chemicals.element, conditions), showSheet, dropBlankRows };
}
