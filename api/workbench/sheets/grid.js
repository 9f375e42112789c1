// The user's own sheet, with what became of each cell marked on it.
import { fill, h } from "../page/dom.js";
import { labelled, select } from "../page/form.js";
import { hint, stack } from "../page/parts.js";
import { plain } from "../words/plain.js";
import { columnLabel } from "./columns.js";

const ROLES = {
  heading: "Heading",
  value: "Read",
  condition: "Condition",
  note: "Note",
  set_aside: "Set aside",
  unused: "Not used",
  asked: "In question",
};
const MOST_ROWS = 300;

/** "B2:D9" as { left: 2, top: 2, right: 4, bottom: 9 }. */
function corners(range) {
  const [first, last = first] = range.split(":").map((address) => {
    const [, letters, row] = address.match(/([A-Z]+)(\d+)/);
    return { row: Number(row), column: [...letters].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0) };
  });
  return { left: first.column, top: first.row, right: last.column, bottom: last.row };
}

const columnLetters = (column) =>
  column ? columnLetters(Math.floor((column - 1) / 26)) + String.fromCharCode(65 + ((column - 1) % 26)) : "";

function cellsOf(report, sheet) {
  const onSheet = (each) => each.sheet === sheet && each.cells;
  const doubts = report.questions.filter(onSheet).map(({ cells }) => corners(cells));
  const isAsked = (row, column) =>
    doubts.some(({ left, top, right, bottom }) => row >= top && row <= bottom && column >= left && column <= right);
  // While a question stops the reading, the cells that it has not reached are not yet unused.
  const isStopped = report.questions.some(({ blocking }) => blocking);
  const cells = report.cells.filter(onSheet).flatMap((run) => {
    const { left: column, top } = corners(run.cells);
    const role = isStopped && run.role === "unused" ? "unread" : run.role;
    return run.texts
      .map((text, k) => ({ ...run, text, row: top + k, column, role: isAsked(top + k, column) ? "asked" : role }))
      .filter(({ text }) => text);
  });
  // A heading of several rows says what it was read as once, in its last row.
  const headings = new Set(cells.filter(({ role }) => role === "heading").map(({ row, column }) => `${row} ${column}`));
  return cells.map((cell) =>
    cell.role === "heading" && headings.has(`${cell.row + 1} ${cell.column}`) ? { ...cell, read_as: null } : cell,
  );
}

function cellElement(cell, colSpan) {
  if (!cell) return h("td");
  const meaning = cell.read_as && columnLabel(cell.read_as);
  const title = [ROLES[cell.role], meaning, cell.reason && plain(cell.reason)].filter(Boolean).join(": ");
  const isTagged = meaning && cell.role !== "value";
  return h(`td.is-${cell.role}`, { title, colSpan }, cell.text, isTagged && h("small", meaning));
}

function rowElement(number, cells, columns, remark) {
  const byColumn = new Map(cells.map((cell) => [cell.column, cell]));
  const last = Math.max(...byColumn.keys());
  // A title runs on over the empty cells to its right, as it does in a spreadsheet.
  const runsOn = ["note", "condition"].includes(byColumn.get(last).role);
  const shown = runsOn ? columns.filter((column) => column <= last) : columns;
  const spanOf = (column) => (column === last ? columns.length - shown.length + 1 : 1);
  const own = shown.map((column) => cellElement(byColumn.get(column), spanOf(column)));
  return [
    h("tr", h("th", { scope: "row", rowSpan: remark ? 2 : 1 }, String(number)), own),
    remark && h("tr", h("td.remark", { colSpan: columns.length }, plain(remark))),
  ];
}

function worksheet(report, sheet) {
  const cells = cellsOf(report, sheet);
  const rows = [...Map.groupBy(cells, ({ row }) => row)].sort(([a], [b]) => a - b);
  const columns = [...new Set(cells.map(({ column }) => column))].sort((a, b) => a - b);
  const remarkOn = (own) => own.find(({ role }) => role === "set_aside")?.reason;
  const head = h(
    "tr",
    h("td"),
    columns.map((column) => h("th", { scope: "col" }, columnLetters(column))),
  );
  // In a long file of many systems, the one that was picked may be far down.
  const used = rows.filter(([, own]) => own.some(({ role }) => role !== "unused"));
  const shown = (rows.length > MOST_ROWS && used.length ? used : rows).slice(0, MOST_ROWS);
  const body = shown.map(([number, own]) => rowElement(number, own, columns, remarkOn(own)));
  const roles = Object.keys(ROLES).filter((role) => cells.some((cell) => cell.role === role));
  return [
    h(
      "div.scroll.tall",
      { tabIndex: 0 },
      h("table.sheet", { ariaLabel: "Your sheet" }, h("thead", head), h("tbody", body)),
    ),
    h(
      "div.legend.sheet",
      roles.map((role) => h("span", h(`i.area.is-${role}`), ROLES[role])),
    ),
    rows.length > MOST_ROWS && hint(`${shown.length} of ${rows.length} rows are shown.`),
  ];
}

export function markedSheet(report) {
  const sheets = [...new Set(report.cells.map(({ sheet }) => sheet))];
  if (!sheets.length) return null;
  const wanted = report.questions.find(({ sheet }) => sheet)?.sheet ?? report.sheet;
  const first = sheets.includes(wanted) ? wanted : sheets[0];
  const shown = stack(worksheet(report, first));
  const chooser = select(sheets, first, (name) => fill(shown, worksheet(report, name)));
  return stack(sheets.length > 1 && labelled({ label: "Worksheet" }, chooser), shown);
}
