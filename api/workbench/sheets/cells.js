// The cells of one worksheet, from the report of how it was read.

/** "B2:D9" as { left: 2, top: 2, right: 4, bottom: 9 }. */
function corners(range) {
  const [first, last = first] = range.split(":").map((address) => {
    const [, letters, row] = address.match(/([A-Z]+)(\d+)/);
    return { row: Number(row), column: [...letters].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0) };
  });
  return { left: first.column, top: first.row, right: last.column, bottom: last.row };
}

const holds = ({ left, top, right, bottom }, { row, column }) =>
  row >= top && row <= bottom && column >= left && column <= right;

export const columnLetters = (column) =>
  column ? columnLetters(Math.floor((column - 1) / 26)) + String.fromCharCode(65 + ((column - 1) % 26)) : "";

/** Some questions only say that a column is unknown, which its heading shows. */
export const isWorthAsking = ({ code }) => code !== "column_not_used";

/**
 * Each has its `text`, `row`, `column` and `role`. One in a table has that `table`, and `of`, its column's reading.
 * `isTitle` marks the one cell of a heading, or of a label with its value, that says what it was read as.
 */
export function cellsOf(report, sheet) {
  const onSheet = (list) =>
    list.filter((each) => each.sheet === sheet && each.cells).map((each) => ({ ...each, ...corners(each.cells) }));
  const [doubts, tables, labels] = [report.questions.filter(isWorthAsking), report.tables, report.labels].map(onSheet);
  // While a question stops the reading, the cells that it has not reached are not yet unused.
  const isStopped = report.questions.some(({ blocking }) => blocking);

  function placed(cell) {
    const table = tables.find((each) => holds(each, cell));
    const [position, line] = table?.runs_across ? [cell.row, cell.column] : [cell.column, cell.row];
    const isHeading = Boolean(table) && (cell.role === "heading" || line === table.heading_row);
    const label = labels.find((each) => holds(each, cell) && each.read_as === cell.read_as);
    const role = isStopped && cell.role === "unused" ? "unread" : cell.role;
    return {
      ...cell,
      table: label ? undefined : table,
      of: table?.columns.find((each) => each.position === position),
      isHeading,
      isTitle: isHeading
        ? line === table.heading_row
        : !label || cell.text === label.label || label.left === label.right,
      role: doubts.some((doubt) => holds(doubt, cell)) ? "asked" : role,
    };
  }

  return onSheet(report.cells).flatMap(({ texts, left, top, role, read_as, reason }) =>
    texts
      .map((text, k) => ({ text, sheet, row: top + k, column: left, role, read_as, reason }))
      .filter(({ text }) => text)
      .map(placed),
  );
}
