// The menus by which a user says what a column, a cell or a row means.
import { IONS } from "../formulations/brine.js";
import { fill, h } from "../page/dom.js";
import { columnLetters } from "./cells.js";
import { columnLabel, ION, unitLabel } from "./columns.js";

const VERDICTS = { accepted: "Use the tube", rejected: "Set the tube aside" };
// What a word in a column of each kind can mean.
const WORDS = {
  winsor_type: { I: "Type I", II: "Type II", III: "Type III", IV: "Type IV" },
  remarks: VERDICTS,
  use: VERDICTS,
  reject: VERDICTS,
};

const isNumber = (text) => /^[-+<~]?[\d.,]+%?$/.test(text);

/** The choices under one `title`. Each is kept under `key` in the reader's `option`. */
const group = (title, option, key, choices) => ({ title, option, key, choices });
const meanings = (fields) => [...new Set(fields)].map((field) => [field, columnLabel(field)]);

function unitGroup(option, key, field, units) {
  const choices = (units?.[field] ?? []).map((unit) => [`${field}:${unit}`, unitLabel(unit)]);
  return group("Its unit", option, key, choices);
}

function columnGroups(key, readAs, kind) {
  const fields = meanings([...kind.fields, readAs ?? "ignore", "ignore"]);
  return [group("The column holds", "columns", key, fields), unitGroup("columns", key, readAs, kind.columnUnits)];
}

function headingGroups({ of, table }, kind) {
  const isUnique = of.heading && table.columns.filter(({ heading }) => heading === of.heading).length === 1;
  return columnGroups(isUnique ? of.heading : `#${of.position}`, of.read_as, kind);
}

function looseGroups({ text, row, column, read_as }, kind) {
  const asHeading = !isNumber(text) && group("It heads a column of", "columns", text, meanings(kind.fields));
  if (!kind.labels) return [asHeading];
  const labels = meanings([...kind.labels, ...Object.keys(IONS).map((ion) => ION + ion), "ignore"]);
  const values = meanings([...kind.values, "ignore"]).map(([field, words]) => [field, `This is: ${words}`]);
  const place = `@${row - 1},${column - 1}`;
  return [
    !isNumber(text) && group("It is the label of", "labels", text, labels),
    unitGroup("labels", isNumber(text) ? place : text, read_as, kind.labelUnits),
    group("It is the value itself", "labels", place, values),
    asHeading,
  ];
}

/** What can be said of a cell, in groups. A reading in a table has none: its column says what it is. */
export function cellGroups(cell, kind) {
  if (cell.isHeading) return cell.of ? headingGroups(cell, kind) : [];
  const words = WORDS[cell.of?.read_as];
  if (cell.table && words) return [group("This word means", "words", cell.text, Object.entries(words))];
  return cell.table && (cell.of?.read_as || isNumber(cell.text)) ? [] : looseGroups(cell, kind).filter(Boolean);
}

export const letterGroups = (column, kind) => columnGroups(`#${column}`, null, kind);

export const rowGroups = (row, sheet) => [
  group("This row", "rows", sheet ? `#${row} of ${sheet}` : `#${row}`, [["ignore", "Skip the row"]]),
];

export const cellName = ({ row, column, text }) => `${columnLetters(column)}${row}, ${text}`;

/** The words for what the user has said with one of these groups. */
export function taughtWords(groups, taught) {
  for (const { option, key, choices } of groups) {
    const target = taught(option, key);
    if (target) return option === "words" ? choices.find(([value]) => value === target)?.[1] : columnLabel(target);
  }
  return null;
}

/** It lies unseen over its cell. A sheet has hundreds, so each gets its choices only when it is reached. */
export function menu(name, groups, { taught, teach }) {
  if (!groups.length) return null;
  const element = h("select.menu", { ariaLabel: `Meaning of ${name}`, tabIndex: -1 });
  const answers = [];

  function offer(text, answer) {
    answers.push(answer);
    return h("option", text);
  }

  function open() {
    if (answers.length) return;
    const said = groups.filter(({ option, key }) => taught(option, key));
    const forgotten = said.map(({ option, key }) => ({ option, key }));
    fill(
      element,
      offer("Choose…", null),
      said.length > 0 && offer("Undo", forgotten),
      groups
        .filter(({ choices }) => choices.length)
        .map(({ title, option, key, choices }) =>
          h(
            "optgroup",
            { label: title },
            choices.map(([value, text]) => offer(text, [...forgotten, { option, key, value }])),
          ),
        ),
    );
  }

  for (const event of ["focus", "pointerdown"]) element.addEventListener(event, open);
  element.addEventListener("change", () => answers[element.selectedIndex] && teach(answers[element.selectedIndex]));
  return element;
}

/** The sheet is one stop for the Tab key, and the arrow keys move from menu to menu. Space opens one. */
export function withArrowKeys(table) {
  const menus = [...table.querySelectorAll("select")];
  if (menus.length) menus[0].tabIndex = 0;
  table.addEventListener("keydown", (event) => {
    const place = menus.indexOf(event.target);
    const step = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[event.key];
    if (place < 0 || !step || event.altKey) return;
    event.preventDefault();
    const ahead = step > 0 ? menus.slice(place + 1) : menus.slice(0, place).reverse();
    const isUpright = ["ArrowUp", "ArrowDown"].includes(event.key);
    const columnOf = (each) => each.parentElement.cellIndex;
    ahead.find((each) => !isUpright || columnOf(each) === columnOf(event.target))?.focus();
  });
  return table;
}
