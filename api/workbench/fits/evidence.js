// What a fit's formulation rests on. A fit returns a number for every parameter, even one that its data leave open.
// Such numbers are taken out here, so that wherever the formulation goes, whatever depends on them is unknown.
import { stateOf } from "../formulations/recipe.js";
import { post, withoutNulls } from "../server/calls.js";
import { inSentence } from "../words/plain.js";
import { parameterTerm, RELATIVE_PARAMETERS } from "./parameters.js";

const unknownParameters = ({ parameters }) =>
  Object.keys(parameters).filter((name) => parameters[name].status === "undetermined");

function forget(formulation, parameter) {
  const [first, ...rest] = parameter.split(".");
  const subject = rest.join(".");
  const cosolvent = formulation.cosolvents.find(({ name }) => name === subject);
  if (Object.hasOwn(RELATIVE_PARAMETERS, first)) {
    // Only the surfactants' differences count, so one that is unknown leaves the others without meaning.
    for (const surfactant of formulation.surfactants) delete surfactant[RELATIVE_PARAMETERS[first]];
  } else if (first === "eacn") {
    if (formulation.oil?.name === subject) {
      formulation.oil = { ...formulation.oil, eacn: undefined, fitted_eacn: undefined };
    }
  } else if (first === "calcium_slope") delete formulation.effective_salinity.calcium_slope;
  else if (first === "soap") delete formulation.soap[subject];
  else if (first === "ratio_slopes") delete formulation.model.ratio_slopes[subject];
  else if (cosolvent) delete cosolvent[first];
  else delete formulation.model[first];
}

/**
 * The fit's formulation, or a slug that came of it, as it may be saved or asked about.
 * Its `notes` name what was left out, and `fit_id` is the campaign against whose scans a change can be checked.
 */
export function knownPart(job, fitted = job.result.formulation) {
  const formulation = withoutNulls(fitted);
  const unknown = unknownParameters(job.result);
  // Hand's parameters often match a scan well as a set, though not one by one. They stay, and the server warns of them.
  if (formulation.model.type !== "hand") unknown.forEach((parameter) => forget(formulation, parameter));
  const labels = unknown.map((name) => inSentence(parameterTerm(name).label));
  const notes = [
    job.type === "campaign" && "From a campaign.",
    unknown.length > 0 && `The fit left these unknown: ${labels.join("; ")}.`,
  ];
  const oils = job.result.campaign?.oils.filter(({ name }) => !unknown.includes(`eacn.${name}`));
  const fit_id = job.type === "campaign" ? job.id : undefined;
  return { formulation, notes: notes.filter(Boolean).join(" ") || undefined, fit_id, oils };
}

/** Warnings about whatever lies outside the scans of the campaign that the formulation came from, if it came from one. */
export async function extrapolations(formulation, fit_id) {
  if (!fit_id) return [];
  try {
    const { warnings: all } = await post(`fits/${fit_id}/predict`, stateOf(formulation));
    return all.filter(({ code }) => code === "extrapolated");
  } catch (refusal) {
    // A conflict: its fit is no campaign.
    if (refusal.status === 409) return [];
    const message = `This could not be checked against the campaign's scans. ${refusal.message}`;
    return [{ code: "extrapolated", level: "doubt", message }];
  }
}
