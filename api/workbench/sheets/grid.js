// The user's own sheet, with what became of each cell marked on it, and a menu wherever a meaning can be given.
import { fill, h } from "../page/dom.js";
import { labelled, select } from "../page/form.js";
import { hint, stack } from "../page/parts.js";
import { plain } from "../words/plain.js";
import { cellsOf, columnLetters } from "./cells.js";
import { columnLabel, unitLabel } from "./columns.js";
import { cellGroups, cellName, letterGroups, menu, rowGroups, taughtWords, withArrowKeys } from "./menus.js";

const ROLES = {
  value: "Read",
  condition: "Condition",
  set_aside: "Set aside",
  unused: "Not used",
  asked: "In question",
};
const MOST_ROWS = 300;

function meaningOf({ isHeading, of, read_as, role, isTitle }) {
  if (!isTitle) return null;
  if (isHeading) {
    const unit = of?.read_as && of.unit ? `, ${unitLabel(of.unit)}` : "";
    return columnLabel(of?.read_as ?? "ignore") + unit;
  }
  // Running text may state several things, whose names are too many for a tag.
  return role === "condition" && read_as && !/[ ,]/.test(read_as) ? columnLabel(read_as) : null;
}

function cellElement(cell, colSpan, teacher) {
  if (!cell) return h("td");
  const groups = cellGroups(cell, teacher.kind);
  const said = cell.isTitle && taughtWords(groups, teacher.taught);
  const tag = teacher.isStale() ? said || meaningOf(cell) : meaningOf(cell) || said;
  return h(
    `td.is-${cell.role}`,
    { title: cell.reason ? plain(cell.reason) : "", colSpan },
    cell.text,
    tag && (cell.isHeading || tag !== cell.text) && h(cell.isHeading ? "small.opens" : "small", tag),
    menu(cellName(cell), groups, teacher),
  );
}

/** Why each row was set aside. Rows that follow with the same reason, but for its numbers, share the first one's. */
function remarksOn(rows) {
  const remarks = new Map();
  let run = null;
  for (const [number, cells] of rows) {
    const reason = cells.find(({ role }) => role === "set_aside")?.reason;
    const kind = reason?.replace(/\d+/g, "");
    if (reason && kind === run?.kind) {
      remarks.set(run.first, `${run.reason} The same goes for the rows down to ${number}.`);
    } else {
      run = reason ? { first: number, kind, reason } : null;
      remarks.set(number, reason);
    }
  }
  return remarks;
}

function rowElement(number, cells, columns, remark, teacher) {
  const byColumn = new Map(cells.map((cell) => [cell.column, cell]));
  const last = Math.max(...byColumn.keys());
  // A title runs on over the empty cells to its right, as it does in a spreadsheet.
  const runsOn = !byColumn.get(last).table;
  const shown = runsOn ? columns.filter((column) => column <= last) : columns;
  const spanOf = (column) => (column === last ? columns.length - shown.length + 1 : 1);
  const own = shown.map((column) => cellElement(byColumn.get(column), spanOf(column), teacher));
  const rowMenu = menu(`row ${number}`, rowGroups(number, cells[0].sheet), teacher);
  return [
    h("tr", h("th", { scope: "row", rowSpan: remark ? 2 : 1 }, String(number), rowMenu), own),
    remark && h("tr", h("td.remark", { colSpan: columns.length }, plain(remark))),
  ];
}

function worksheet(report, sheet, teacher) {
  const cells = cellsOf(report, sheet);
  const rows = [...Map.groupBy(cells, ({ row }) => row)].sort(([a], [b]) => a - b);
  const columns = [...new Set(cells.map(({ column }) => column))].sort((a, b) => a - b);
  const letters = columns.map((column) => {
    const groups = letterGroups(column, teacher.kind);
    const said = taughtWords(groups, teacher.taught);
    const letter = columnLetters(column);
    return h("th", { scope: "col" }, letter, said && h("small", said), menu(`column ${letter}`, groups, teacher));
  });
  const remarks = remarksOn(rows);
  // In a long file of many systems, the one that was picked may be far down.
  const used = rows.filter(([, own]) => own.some(({ role }) => role !== "unused"));
  const shown = (rows.length > MOST_ROWS && used.length ? used : rows).slice(0, MOST_ROWS);
  const body = shown.map(([number, own]) => rowElement(number, own, columns, remarks.get(number), teacher));
  const roles = Object.keys(ROLES).filter((role) => cells.some((cell) => cell.role === role));
  const table = h("table.sheet", { ariaLabel: "Your sheet" }, h("thead", h("tr", h("td"), letters)), h("tbody", body));
  return [
    h("div.scroll.tall", withArrowKeys(table)),
    h(
      "div.legend.sheet",
      roles.map((role) => h("span", h(`i.area.is-${role}`), ROLES[role])),
      h("span", "Point at a cell to say what it is."),
    ),
    rows.length > MOST_ROWS && hint(`${shown.length} of ${rows.length} rows are shown.`),
  ];
}

/**
 * `teacher` has the `kind` of sheet, `taught(option, key)` for what the user has said, `teach(answers)` to say more,
 * and `isStale()` while the report is from before that. It also keeps the `sheet` that the user turned to.
 */
export function markedSheet(report, teacher) {
  const sheets = [...new Set(report.cells.map(({ sheet }) => sheet))];
  if (!sheets.length) return null;
  const asked = report.questions.find(({ blocking }) => blocking)?.sheet;
  const first = [asked, teacher.sheet, report.sheet].find((name) => sheets.includes(name)) ?? sheets[0];
  const shown = stack(worksheet(report, first, teacher));
  const chooser = select(sheets, first, (name) => {
    teacher.sheet = name;
    fill(shown, worksheet(report, name, teacher));
  });
  return stack(sheets.length > 1 && labelled({ label: "Worksheet" }, chooser), shown);
}
