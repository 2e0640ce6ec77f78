// The yamazumi chart. The server has measured every block; this only turns times into pixels.

import { make } from "./dom.js";

const LINE_HEIGHT = 13;
/** What a row needs beside its stations: the axis, and the place for a new station. */
const ROW_MARGINS = 76;
/** The least widths of a bar: at all, with the tasks' names, and with larger type. */
const WIDTHS = { least: 35, named: 63, large: 135 };

/**
 * @typedef {object} Look
 * @property {boolean} live Its tasks can be selected and moved.
 * @property {number} top The time at the top of the plot.
 * @property {number} slots The number of stations to leave room for.
 * @property {number} width In pixels.
 *
 * @typedef {{live: boolean, pixels: number, named: boolean}} Style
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
export function chartRows(view, { live, top, slots, width }) {
  const room = (width - ROW_MARGINS) / (view.stations[0]?.lanes.length ?? 1);
  const count = Math.ceil(slots / Math.max(1, Math.floor(room / WIDTHS.least)));
  const perRow = Math.ceil(slots / count);
  const tall = live ? Math.min(Math.max(innerHeight - 420, 240), 440) : 220;
  const height = count === 1 ? tall : count <= 3 ? 190 : 120;
  const style = { live, pixels: height / top, named: room / perRow >= WIDTHS.named };
  const size = room / perRow >= WIDTHS.large ? "large" : style.named ? "" : "narrow";
  const broken = new Set(view.violations.map((violation) => violation.station));
  const rows = [];
  for (let start = 0; start < view.stations.length; start += perRow) {
    const stations = view.stations.slice(start, start + perRow);
    const columns = stations.map((each) => column(each, style, broken.has(each.number)));
    if (live && start + perRow >= view.stations.length) {
      columns.push(newStation(view.stations.length + 1));
    }
    const row = make("div", { className: `row ${size}` }, axis(view, style, height), ...columns);
    row.style.setProperty("--slots", String(perRow));
    row.style.setProperty("--height", `${height}px`);
    row.style.setProperty("--cycle", `${view.scale.cycleTime * style.pixels}px`);
    rows.push(row);
  }
  return rows;
}

/**
 * @param {View} view
 * @param {Style} style
 * @param {number} height
 */
function axis({ scale }, { pixels }, height) {
  const ticks = scale.ticks
    .filter((_, index) => height > 150 || index % 2 === 0)
    .map(([value, text]) => at(make("span", {}, make("i", {}, text)), value * pixels));
  return make("div", { className: "axis", ariaHidden: "true" }, ...ticks);
}

/**
 * @param {StationView} station
 * @param {Style} style
 * @param {boolean} broken
 */
function column(station, style, broken) {
  const { number, margin } = station;
  const { live, pixels, named } = style;
  const lanes = station.lanes.map(({ label, load, tasks }, index) => {
    const lane = make("div", { className: "lane" }, ...tasks.map((each) => block(each, style)));
    const end = Math.max(0, ...tasks.map(({ start, length }) => start + length));
    if (margin) {
      const band = make("div", { className: "margin", title: "Safety margin" });
      lane.append(at(band, end * pixels, margin * pixels));
    }
    if (broken) lane.style.setProperty("--end", `${(end + margin) * pixels}px`);
    Object.assign(lane.dataset, { lane: index + 1, label: named ? `${label} · ${load}` : label });
    return lane;
  });
  const wide = named || lanes.length > 1;
  const title = [station.name, `load ${station.load}`, station.staff, ...station.details];
  const foot = make(
    live ? "button" : "div",
    { className: "foot", title: title.filter(Boolean).join("\n") },
    make("b", {}, `${wide ? "Station " : ""}${number}`),
    make("span", {}, wide ? `${station.load} · ${station.share}` : station.load),
    station.name && make("span", {}, station.name),
    station.staff && make("span", { className: "staff" }, station.staff),
  );
  foot.tabIndex = -1;
  const className = `station${broken ? " broken" : ""}${lanes.length > 1 ? " shared" : ""}`;
  const element = make("div", { className }, make("div", { className: "plot" }, ...lanes), foot);
  element.dataset.station = String(number);
  element.style.setProperty("--colour", station.colour);
  return element;
}

/**
 * @param {Block} task
 * @param {Style} style
 */
function block({ id, name, time, start, length, back }, { live, pixels, named }) {
  const height = length * pixels;
  const title = `${`${id} ${name}`.trim()}: ${time}${back ? ", return side" : ""}`;
  const className = back ? "task back" : "task";
  const element = make(live ? "button" : "div", { className, title, ariaLabel: title });
  if (height >= 10) {
    const words = named ? [make("b", {}, id), ` ${name} `, make("small", {}, time)] : [id];
    const caption = make("span", {}, ...words);
    caption.style.webkitLineClamp = String(Math.max(1, Math.floor((height - 1) / LINE_HEIGHT)));
    element.append(caption);
  }
  if (live) element.id = `task:${id}`;
  element.dataset.task = id;
  return at(element, start * pixels, Math.max(height - 1, 1.5));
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
