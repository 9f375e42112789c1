// Telling a rack that comes again, in a corrected or longer sheet, from a new one.
import { isSameName } from "../../formulations/recipe.js";

const NO_READINGS = ["salinity", "weight"];
// Fewer tubes than this, or a smaller share of them, may well come out the same in a true repeat.
const FEWEST_TUBES = 3;
const LEAST_SHARE = 0.75;

/** Each tube's salinity, and its numbers as a text. Types alone tell nothing, since many racks share them. */
export function readingsOf(tubes) {
  const isReading = ([name, value]) => typeof value === "number" && !NO_READINGS.includes(name);
  return tubes
    .map((tube) => ({ salinity: tube.salinity, numbers: Object.entries(tube).filter(isReading).sort().join(" ") }))
    .filter(({ numbers }) => numbers);
}

/** `earlier` is a scan of the draft, and `later` one of a sheet. */
export function isSameRack(earlier, later) {
  const before = earlier.readings ?? [];
  const now = readingsOf(later.observations);
  if (Math.min(before.length, now.length) < FEWEST_TUBES) return false;
  const { asRead = {} } = earlier;
  const isNamesake = isSameName(withoutNumber(earlier.name), withoutNumber(later.name));
  const agrees = conditionsAgree(asRead, later);
  // Coarse readings of different racks can coincide, so more than the readings must be alike.
  if (!isNamesake && !(agrees && asRead.temperature_c != null && later.temperature_c != null)) return false;
  // Its brine or its conditions were corrected.
  const numbersOf = (readings) => readings.map(({ numbers }) => numbers).join("\n");
  if (numbersOf(before) === numbersOf(now)) return true;
  // A few tubes were read again, or added.
  const isKept = (old) => now.some((each) => each.salinity === old.salinity && each.numbers === old.numbers);
  return agrees && before.filter(isKept).length >= LEAST_SHARE * before.length;
}

/** The store numbers a file that comes again, as "Rack (2)". */
const withoutNumber = (name) => name.replace(/ \(\d+\)$/, "");

function conditionsAgree(earlier, later) {
  const pairs = [
    [earlier.temperature_c, later.temperature_c],
    [earlier.oil_fraction, later.oil_fraction],
    [earlier.oil, later.oil],
    ...Object.entries(later.wt_pct ?? {}).map(([name, dose]) => [earlier.wt_pct?.[name], dose]),
  ];
  return pairs.every(([one, other]) => one == null || other == null || one === other);
}
