// The table as the server read it: each column's role, the notes at their cells, and editing.

import { editCells, reread } from "./actions.js";
import { around, button, byId, changeDetector, fill, make, menu, redraw } from "./dom.js";
import { plainText } from "./messages.js";
import { state } from "./state.js";

const PAGE_ROWS = 200;
/** @type {Record<string, string>} */
const ROLE_LABELS = { "": "not used", task: "task id", station: "today's station" };
/** @type {Record<string, [number, number]>} */
const STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const needsDrawing = changeDetector();
let first = 0;

export function setUpTable() {
  const grid = byId("grid");
  grid.onclick = (event) => {
    const cell = around(event.target, "td");
    if (cell && !around(event.target, "input")) edit(cell);
  };
  grid.onkeydown = (event) => {
    if (!(event.target instanceof HTMLTableCellElement)) return;
    const step = STEPS[event.key];
    const typing = event.key.length === 1 && !event.ctrlKey && !event.metaKey;
    if (step) neighbour(event.target, ...step)?.focus();
    else if (event.key === "Enter" || event.key === "F2" || typing) edit(event.target);
    else if (event.key === "Delete") pasteAt(event.target, "");
    if (step || event.key === "Enter") event.preventDefault();
  };
}

/**
 * Fills the cells from this one on, with rows and columns as a spreadsheet copies them.
 * @param {HTMLElement} cell
 * @param {string} copied
 */
export function pasteAt(cell, copied) {
  const [top, left] = place(cell);
  const sheet = state.reading?.table.sheet ?? null;
  const rows = copied.replace(/\r?\n$/, "").split(/\r?\n/);
  cell.focus();
  editCells(
    rows.flatMap((line, down) =>
      line
        .split("\t")
        .map((text, right) => ({ sheet, row: top + down, column: left + right, text })),
    ),
  );
}

/** @param {Message} message */
export function showCell({ row, column }) {
  if (row !== null) first = row - (row % PAGE_ROWS);
  drawTable();
  const cell = document.getElementById(`cell-${row}-${column ?? 0}`);
  (cell ?? byId("table")).scrollIntoView({ block: "center", inline: "center" });
  cell?.focus();
}

export function drawTable() {
  const { reading } = state;
  if (!reading || around(document.activeElement, "#grid input")) return;
  const { table } = reading;
  if (first >= table.cells.length) first = 0;
  if (!needsDrawing(reading, first)) return;
  const last = Math.min(first + PAGE_ROWS, table.cells.length);
  const numbers = Array.from({ length: last - first }, (_, index) => first + index);
  if (table.header !== null && table.header < first) numbers.unshift(table.header);
  const tasks = new Set(table.taskRows);
  const roles = table.roles.map((_, column) => make("th", {}, roleMenu(table, column)));
  const head = make("thead", {}, make("tr", {}, make("th"), ...roles));
  const body = make("tbody", {}, ...numbers.map((row) => tableRow(table, row, tasks)));
  redraw(byId("grid"), head, body);
  body.querySelector("td")?.setAttribute("tabindex", "0");
  for (const { sheet, row, column } of state.session.plan.edits) {
    if (sheet !== table.sheet) continue;
    document.getElementById(`cell-${row}-${column}`)?.classList.add("edited");
  }
  for (const note of reading.notes) mark(note, "noted");
  if (reading.error) mark(reading.error, "wrong");
  drawFoot(table, last);
}

/**
 * @param {Table} table
 * @param {number} row
 * @param {Set<number>} tasks
 */
function tableRow(table, row, tasks) {
  const cells = table.roles.map((role, column) => {
    const properties = {
      id: `cell-${row}-${column}`,
      tabIndex: -1,
      className: role ? "" : "unused",
    };
    return make("td", properties, table.cells[row]?.[column]);
  });
  const skipped = tasks.size > 0 && !tasks.has(row);
  const className = row === table.header ? "header" : skipped ? "skipped" : "";
  const number = make("th", { id: `cell-${row}-null`, scope: "row" }, String(row + 1));
  return make("tr", { className }, number, ...cells);
}

/**
 * @param {Table} table
 * @param {number} column
 */
function roleMenu(table, column) {
  const role = table.roles[column] ?? "";
  const title = table.cells[table.header ?? -1]?.[column]?.trim() || letters(column);
  const name = title.replace(/^(time|amount):/i, "");
  const has = (/** @type {string} */ kind) => (role.startsWith(kind) ? role : kind + name);
  const roles = new Set(["", ...table.menu, has("time:"), has("amount:"), role]);
  /** @type {[string, string][]} */
  const choices = [...roles].map((each) => [
    each,
    ROLE_LABELS[each] ?? each.replace(/^time:/, "time for ").replace(/^amount:/, "amount of "),
  ]);
  const control = menu(choices, role, {
    id: `role-${column}`,
    ariaLabel: `Role of column ${letters(column)}`,
    className: role ? "used" : "",
    disabled: !table.menu.length,
  });
  control.onchange = () => reread({ roles: { [column]: control.value } });
  return make("label", {}, make("small", {}, letters(column)), control);
}

/**
 * @param {Table} table
 * @param {number} last
 */
function drawFoot(table, last) {
  const { header, roles, sheet, cells } = table;
  const turn = (/** @type {number} */ by) => () => {
    first += by * PAGE_ROWS;
    drawTable();
    byId("grid").parentElement?.scrollTo(0, 0);
  };
  const addColumn = () => {
    const column = roles.length;
    editCells([{ sheet, row: header ?? 0, column, text: "predecessors" }]);
  };
  const paged = cells.length > PAGE_ROWS;
  redraw(
    byId("table-foot"),
    paged && button("Previous", turn(-1), { id: "previous", disabled: first === 0 }),
    paged && make("span", {}, `Rows ${first + 1} to ${last} of ${cells.length}`),
    paged && button("Next", turn(1), { id: "next", disabled: last === cells.length }),
    header !== null &&
      !roles.includes("predecessors") &&
      button("Add a column of predecessors", addColumn),
  );
}

/**
 * @param {Message} message
 * @param {string} className
 */
function mark(message, className) {
  const cell = document.getElementById(`cell-${message.row}-${message.column}`);
  if (!cell) return;
  cell.classList.add(className);
  cell.title = `${cell.title}\n${plainText(message)}`.trim();
}

/** @param {HTMLElement} cell */
function edit(cell) {
  const before = cell.textContent ?? "";
  const input = make("input", { value: before, ariaLabel: "The cell's new value" });
  const shown = input.value; // an input drops line breaks
  const [row, column] = place(cell);
  const sheet = state.reading?.table.sheet ?? null;
  input.onblur = () => {
    input.onblur = null;
    const text = input.value;
    fill(cell, text === shown ? before : text);
    if (text !== shown) editCells([{ sheet, row, column, text }]);
    else setTimeout(drawTable, 200); // what was read meanwhile; a click on a cell comes first
  };
  input.onkeydown = (event) => {
    if (event.key === "Escape") input.value = shown;
    const down = event.key === "Enter" && neighbour(cell, 1, 0);
    const aside = event.key === "Tab" && neighbour(cell, 0, event.shiftKey ? -1 : 1);
    if (!["Escape", "Enter", "Tab"].includes(event.key)) return;
    event.preventDefault();
    event.stopPropagation();
    (down || aside || cell).focus();
  };
  cell.append(input);
  input.focus();
  input.select();
}

/**
 * @param {HTMLElement} cell
 * @returns {[number, number]}
 */
function place(cell) {
  const [, row, column] = cell.id.split("-");
  return [Number(row), Number(column)];
}

/**
 * @param {HTMLElement} cell
 * @param {number} down
 * @param {number} right
 */
function neighbour(cell, down, right) {
  const [row, column] = place(cell);
  return document.getElementById(`cell-${row + down}-${column + right}`);
}

/**
 * @param {number} column
 * @returns {string}
 */
function letters(column) {
  const last = String.fromCharCode(65 + (column % 26));
  return column < 26 ? last : letters(Math.floor(column / 26) - 1) + last;
}
