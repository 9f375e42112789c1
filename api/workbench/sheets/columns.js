// What a sheet's columns can be read as, and the table in which the user changes that.
import { select } from "../page/form.js";
import { table } from "../page/parts.js";
import { CHOICES } from "../words/tables.js";
import { termOf } from "../words/terms.js";

export const unitLabel = (unit) => (Object.hasOwn(CHOICES, unit) ? CHOICES[unit] : unit);

/** For a field or "field:unit". A tie line's field is a liquid and a component, as in "extract.2". */
export function columnLabel(choice) {
  if (choice === "ignore") return "Not used";
  const [field, unit] = choice.split(":");
  const label = termOf(field).label.replace(".", ", component ");
  return unit ? `${label} in ${unitLabel(unit)}` : label;
}

export function columnsTable(columns, fields, remap) {
  const rows = columns.map(({ heading, position, read_as, unit }) => {
    const offered = [...new Set(["ignore", read_as ?? "ignore", ...fields])].map((field) => [
      field,
      columnLabel(field),
    ]);
    const chooser = select(offered, read_as ?? "ignore", (field) => remap(`#${position}`, field));
    chooser.ariaLabel = `Read ${heading} as`;
    return [heading, chooser, unitLabel(unit)];
  });
  return table("Columns", ["Column", "Read as", "Unit"], rows);
}
