// The yamazumi chart. The server has measured every block; this only turns times into pixels.

import { make } from "./dom.js";

const MOST_LANES_IN_A_ROW = 26;
const LINE_HEIGHT = 13;

/**
 * @typedef {object} Look
 * @property {boolean} live Its tasks can be selected and moved.
 * @property {number} top The time at the top of the plot.
 * @property {number} slots The number of stations to leave room for.
 */

/**
 * Each task's block, with its station and its lane (from 1).
 * @param {View} view
 */
export function placesOf(view) {
  return new Map(
    view.stations.flatMap((station) =>
      station.lanes.flatMap(({ tasks }, index) =>
        tasks.map((block) => [block.id, { block, station, lane: index + 1 }]),
      ),
    ),
  );
}

/**
 * @param {View} view
 * @param {Look} look
 */
export function chartRows(view, look) {
  const lanes = view.stations[0]?.lanes.length ?? 1;
  const most = Math.max(1, Math.floor(MOST_LANES_IN_A_ROW / lanes));
  const count = Math.ceil(look.slots / most);
  const perRow = Math.ceil(look.slots / count);
  const tall = Math.min(Math.max(innerHeight - 420, 240), 440);
  const height = count === 1 ? (look.live ? tall : 220) : count <= 3 ? 190 : 120;
  const pixels = height / look.top;
  const broken = new Set(view.violations.map((violation) => violation.station));
  const rows = [];
  for (let start = 0; start < view.stations.length; start += perRow) {
    const stations = view.stations.slice(start, start + perRow);
    const columns = stations.map((each) =>
      column(each, pixels, look.live, broken.has(each.number)),
    );
    if (look.live && start + perRow >= view.stations.length) {
      columns.push(newStation(view.stations.length + 1));
    }
    const row = make("div", { className: "row" }, axis(view, look.top, pixels), ...columns);
    row.style.setProperty("--slots", String(perRow));
    row.style.setProperty("--height", `${height}px`);
    row.style.setProperty("--cycle", `${view.scale.cycleTime * pixels}px`);
    rows.push(row);
  }
  return rows;
}

/**
 * @param {View} view
 * @param {number} top
 * @param {number} pixels
 */
function axis({ scale }, top, pixels) {
  const sparse = top * pixels < 150;
  const ticks = scale.ticks
    .filter((_, index) => !(sparse && index % 2))
    .map(([value, text]) => at(make("span", {}, make("i", {}, text)), value * pixels));
  return make("div", { className: "axis", ariaHidden: "true" }, ...ticks);
}

/**
 * @param {StationView} station
 * @param {number} pixels
 * @param {boolean} live
 * @param {boolean} broken
 */
function column(station, pixels, live, broken) {
  const { number, margin } = station;
  const lanes = station.lanes.map(({ label, tasks }, index) => {
    const lane = make(
      "div",
      { className: "lane" },
      ...tasks.map((each) => block(each, pixels, live)),
    );
    const end = Math.max(0, ...tasks.map(({ start, length }) => start + length));
    if (margin) {
      const band = make("div", { className: "margin", title: "Safety margin" });
      lane.append(at(band, end * pixels, margin * pixels));
    }
    lane.style.setProperty("--end", `${(end + margin) * pixels}px`);
    Object.assign(lane.dataset, { lane: index + 1, label });
    return lane;
  });
  const foot = make(
    live ? "button" : "div",
    { className: "foot", tabIndex: -1, title: [station.load, ...station.details].join("\n") },
    make("b", {}, make("span", { className: "wide" }, "Station "), String(number)),
    make("span", {}, station.load, make("span", { className: "wide" }, ` · ${station.share}`)),
    station.staff && make("span", { className: "staff" }, station.staff),
  );
  const className = `station${broken ? " broken" : ""}${lanes.length > 1 ? " shared" : ""}`;
  const element = make("div", { className }, make("div", { className: "plot" }, ...lanes), foot);
  element.dataset.station = String(number);
  element.style.setProperty("--colour", station.colour);
  return element;
}

/**
 * @param {Block} task
 * @param {number} pixels
 * @param {boolean} live
 */
function block(task, pixels, live) {
  const height = task.length * pixels;
  const lines = Math.floor((height - 1) / LINE_HEIGHT);
  const title = `${`${task.id} ${task.name}`.trim()}: ${task.time}${task.back ? ", return side" : ""}`;
  const element = make(live ? "button" : "div", {
    className: `task${task.back ? " back" : ""}`,
    title,
    ariaLabel: title,
    tabIndex: -1,
  });
  if (height >= 9) {
    const name = make("span", { className: "wide" }, ` ${task.name}`);
    const time = make("small", { className: "wide" }, ` ${task.time}`);
    element.append(make("span", {}, make("b", {}, task.id), name, time));
    element.style.setProperty("--lines", String(Math.max(lines, 1)));
  }
  if (live) element.id = `task:${task.id}`;
  element.dataset.task = task.id;
  return at(element, task.start * pixels, Math.max(height - 1, 1.5));
}

/** @param {number} number */
function newStation(number) {
  const title = "Drop a task here to open a new station";
  const element = make("div", { className: "new", title }, "+");
  element.dataset.station = String(number);
  return element;
}

/**
 * @param {HTMLElement} element
 * @param {number} bottom
 * @param {number} [height]
 */
function at(element, bottom, height) {
  element.style.bottom = `${bottom}px`;
  if (height !== undefined) element.style.height = `${height}px`;
  return element;
}
