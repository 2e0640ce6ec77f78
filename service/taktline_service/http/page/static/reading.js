// What was read, in words, and the settings that correct a wrong guess about the whole file.

import { reread } from "./actions.js";
import { button, byId, changeDetector, counted, fill, make, menu, redraw } from "./dom.js";
import { sentence } from "./messages.js";
import { state } from "./state.js";
import { showCell } from "./table.js";

const NOTES_ON_TOP = 2;
/** @type {[keyof Hints, string, [string, string][]][]} */
const SETTINGS = [
  [
    "unit",
    "Unit",
    [
      ["s", "seconds"],
      ["min", "minutes"],
      ["h", "hours"],
      ["ms", "milliseconds"],
      ["cmin", "1/100 minutes"],
      ["tmu", "TMU"],
    ],
  ],
  [
    "decimal",
    "Decimal mark",
    [
      [".", "point: 1.5"],
      [",", "comma: 1,5"],
    ],
  ],
  [
    "clock",
    "Clock times",
    [
      ["m:ss", "1:30 is 90 seconds"],
      ["h:mm", "1:30 is 90 minutes"],
    ],
  ],
  [
    "matrix",
    "Matrix",
    [
      ["row-first", "the row comes first"],
      ["column-first", "the column comes first"],
    ],
  ],
];
const ENCODINGS = "utf-8 cp1250 cp1251 cp1252 cp1253 cp1254 cp1256 cp932 gb18030 big5 cp949";
const needsDrawing = changeDetector();

export function drawReading() {
  const { reading } = state;
  if (!needsDrawing(reading) || !reading) return;
  const { error, notes, table } = reading;
  const more = notes.length - NOTES_ON_TOP;
  const toTable = () => byId("table").scrollIntoView();
  fill(
    byId("read"),
    error && item(error, "error"),
    ...notes.slice(0, NOTES_ON_TOP).map((note) => item(note, "note")),
    more > 0 && make("li", {}, button(counted(more, "more note"), toTable, { className: "link" })),
  );
  fill(byId("notes"), ...notes.slice(NOTES_ON_TOP).map((note) => item(note, "note")));
  byId("summary").textContent = reading.line?.summary ?? "";
  byId("reading-settings").hidden = table.cells.length > 0 && !table.menu.length;
  drawSettings(table);
}

/**
 * @param {Message} message
 * @param {string} className
 */
function item(message, className) {
  const show = button("Show", () => showCell(message), { className: "link" });
  const role = className === "error" ? "alert" : null;
  return make(
    "li",
    { className, role },
    sentence(message.parts),
    " ",
    message.row !== null && show,
  );
}

/** @param {Table} table */
function drawSettings({ sheets, sheet }) {
  const { hints } = state.session.plan;
  const inOrder = make("input", {
    type: "checkbox",
    id: "read-in_order",
    checked: !!hints.in_order,
  });
  inOrder.onchange = () => reread({ in_order: inOrder.checked });
  redraw(
    byId("main-settings"),
    sheets.length > 1 && setting("sheet", "Sheet", named(sheets), hints.sheet ?? sheet),
    ...SETTINGS.slice(0, 1).map((each) => setting(...each)),
    make("label", { className: "tick" }, inOrder, "Each row follows the row above"),
  );
  redraw(
    byId("more-settings"),
    ...SETTINGS.slice(1).map((each) => setting(...each)),
    sheets.length > 1 && setting("arcs", "Sheet of precedences", named(sheets)),
    !sheets.length && setting("encoding", "Encoding", named(ENCODINGS.split(" "))),
  );
}

/**
 * @param {keyof Hints} name
 * @param {string} label
 * @param {[string, string][]} choices
 * @param {unknown} chosen
 */
function setting(name, label, choices, chosen = state.session.plan.hints[name]) {
  const control = menu([["", "as found"], ...choices], String(chosen), { id: `read-${name}` });
  control.onchange = () => reread({ [name]: control.value || undefined });
  return make("label", {}, `${label} `, control);
}

/**
 * @param {string[]} names
 * @returns {[string, string][]}
 */
function named(names) {
  return names.map((name) => [name, name]);
}
