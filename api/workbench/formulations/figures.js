// The figures that several views give for a formulation.
import { badge, figure } from "../page/parts.js";
import { formatNumber } from "../words/numbers.js";
import { termOf } from "../words/terms.js";

export const typeIiiFigure = (range, scale, detail) =>
  figure(termOf("type_iii_range"), scale.range(range), { unit: range && scale.unit, detail });

/** A flash's tension against the liquid for which it is higher. That is the one that traps oil. */
export const formatTension = ({ ift_mn_per_m: { oil, water, oil_water } }) =>
  formatNumber(Math.max(oil, water, oil_water) || null, 2);

/** The badges that a flash's S* and σ* need where they rest on no measurement. */
export function optimumBadges({ warnings }, isHeld = false) {
  const isEstimate = warnings.some(
    ({ code, field }) => field === "optimum_salinity" && (code === "predicted_hld" || code === "typical_value"),
  );
  const has = (wanted) => warnings.some(({ code }) => code === wanted);
  const guess = has("undetermined_parameter") && badge("rests on unknown values");
  const isRatioHeld = isHeld || has("ratio_held");
  return {
    salinity: isHeld
      ? badge("not moved: unknown")
      : [isEstimate && badge("estimate"), has("extrapolated") && badge("outside the scans"), guess],
    ratio: isRatioHeld ? badge("not moved: unknown") : guess,
  };
}
