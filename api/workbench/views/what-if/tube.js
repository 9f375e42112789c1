// The answer for one tube: its pipette, its figures and its phases.
import { formatTension, typeIiiFigure } from "../../formulations/figures.js";
import { h } from "../../page/dom.js";
import { figure, figures, hint, note, stack, table } from "../../page/parts.js";
import { pipette, styleOf } from "../../plots/pipette.js";
import { formatNumber } from "../../words/numbers.js";
import { termOf } from "../../words/terms.js";

const holdsFor = ({ holds_for }) => hint(`For ${holds_for}.`);

export function tubeSummary(flash, badges, scale) {
  const { oil, water } = flash.solubilization_ratio;
  const ratio = flash.optimum_solubilization_ratio;
  const range = typeIiiFigure(flash.type_iii_range, scale);
  range.classList.add("double");
  const summary = figures(
    figure(termOf("optimum_salinity"), scale.text(flash.optimum_salinity), {
      unit: scale.unit,
      detail: badges.salinity,
    }),
    ratio != null && figure(termOf("optimum_solubilization_ratio"), formatNumber(ratio), { detail: badges.ratio }),
    range,
    figure(termOf("winsor_type"), flash.winsor_type),
    figure(termOf("ift_mn_per_m"), formatTension(flash), { unit: "mN/m" }),
    figure(termOf("solubilization_ratio"), `${formatNumber(oil)} / ${formatNumber(water)}`),
    flash.hld != null && figure(termOf("hld"), flash.hld.toFixed(2).replace("-0.00", "0.00")),
    flash.brine && figure(termOf("hardness"), formatNumber(flash.brine.hardness_meq_per_l), { unit: "meq/L" }),
  );
  return h("div.tube", pipette(flash.phases), summary, stack(phaseKeys(flash.phases), holdsFor(flash)));
}

/** For a formulation that has an optimum and no phases. `reply` is from the route for HLD alone. */
export function optimumAlone(reply, badges, { model }, scale) {
  const missing = [model.optimum_solubilization_ratio == null && "σ*", model.length_angstrom == null && "L"]
    .filter(Boolean)
    .join(" and ");
  return stack(
    figures(
      figure(termOf("optimum_salinity"), scale.text(reply.optimum_salinity), {
        unit: scale.unit,
        detail: badges.salinity,
      }),
      figure(termOf("ift_mn_per_m"), "Unknown"),
      figure(termOf("type_iii_range"), "Unknown"),
    ),
    holdsFor(reply),
    note(
      `The phases and the tension need ${missing}, which no scan has given for this recipe. A scan with levels or ratios on both sides of the optimum would. If you have the values, enter them under “Model”.`,
    ),
  );
}

const percent = (fraction) => formatNumber(100 * fraction);

function phaseKeys(phases) {
  const key = (phase) => {
    const { label, colour } = styleOf(phase);
    return h("span", h("i.area", { style: `color: ${colour}` }), `${label} ${percent(phase.volume_fraction)} %`);
  };
  return h("div.legend", phases.map(key));
}

export function phasesTable(phases) {
  const rows = phases.map((phase) => [
    styleOf(phase).label,
    percent(phase.volume_fraction),
    Object.entries(phase.composition)
      .map(([name, share]) => `${name} ${percent(share)}`)
      .join(" · "),
  ]);
  return table("Phases", ["Phase", "Vol %", "Made of (vol %)"], rows);
}
