// What a fit's formulation rests on. A fit returns a number for every parameter, even one that its data leave open.
// Such numbers are taken out here, so that wherever the formulation goes, whatever depends on them is unknown.
import { activeDoses } from "../formulations/recipe.js";
import { post, withoutNulls } from "../server/calls.js";
import { inSentence } from "../words/plain.js";
import { parameterTerm, RELATIVE_PARAMETERS } from "./parameters.js";

const CAMPAIGN_IN_NOTES = /From the campaign fit ([0-9a-f-]{36})\./;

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
 * Its `notes` name what was left out, and the campaign against whose scans a change can be checked.
 */
export function knownPart(job, fitted = job.result.formulation) {
  const formulation = withoutNulls(fitted);
  const unknown = unknownParameters(job.result);
  // Hand's parameters often match a scan well as a set, though not one by one. They stay, and the server warns of them.
  if (formulation.model.type !== "hand") unknown.forEach((parameter) => forget(formulation, parameter));
  const labels = unknown.map((name) => inSentence(parameterTerm(name).label));
  const notes = [
    job.type === "campaign" && `From the campaign fit ${job.id}.`,
    unknown.length > 0 && `The fit left these unknown: ${labels.join("; ")}.`,
  ];
  const oils = job.result.campaign?.oils.filter(({ name }) => !unknown.includes(`eacn.${name}`));
  return { formulation, notes: notes.filter(Boolean).join(" ") || undefined, oils };
}

/** The notes as a person wants to read them. */
export const notesToShow = (notes = "") => notes.replace(CAMPAIGN_IN_NOTES, "From a campaign.");

/** Warnings about whatever lies outside the scans of the campaign that `notes` name, if they name one. */
export async function extrapolations(formulation, notes) {
  const id = notes?.match(CAMPAIGN_IN_NOTES)?.[1];
  if (!id) return [];
  const { oil, oil_fraction, temperature_c, pressure_mpa } = formulation;
  const state = { oil, oil_fraction, temperature_c, pressure_mpa, wt_pct: activeDoses(formulation) };
  try {
    const { warnings: all } = await post(`fits/${id}/predict`, state);
    return all.filter(({ code }) => code === "extrapolated");
  } catch (refusal) {
    const message = `This could not be checked against the campaign's scans. ${refusal.message}`;
    return [{ code: "extrapolated", level: "doubt", message }];
  }
}
