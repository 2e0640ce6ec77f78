// The bar under the chart, for the selected task or station, and the marks on the chart's blocks.

import { rearrange, select, togglePins } from "./actions.js";
import { placesOf } from "./chart.js";
import { button, byId, changeDetector, make, menu, redraw } from "./dom.js";
import { focusTask, selectedTask } from "./moving.js";
import { state } from "./state.js";

const needsMarks = changeDetector();
const needsBar = changeDetector();

/**
 * @param {View} view
 * @param {unknown} chart Another object whenever the chart has been drawn anew.
 */
export function drawSelection(view, chart) {
  const { selected, session } = state;
  if (needsMarks(chart, selected, session.plan.pins)) markBlocks(view);
  if (state.dragging || !needsBar(view, selected, session.plan.pins)) return;
  const task = selectedTask();
  const place = task === null ? undefined : placesOf(view).get(task);
  const station = selected && "station" in selected && view.stations[selected.station - 1];
  const parts = place ? taskBar(view, place) : station ? stationBar(view, station) : [];
  const done = button("×", () => select(null), { className: "close", ariaLabel: "Deselect" });
  byId("selection").hidden = !parts.length;
  redraw(byId("selection"), ...parts, done);
}

/** @param {View} view */
function markBlocks(view) {
  const { plan, kept } = state.session;
  const task = selectedTask();
  const places = placesOf(view);
  const before = kept ? placesOf(kept.view) : null;
  const pinned = new Map(plan.pins);
  const broken = new Set(view.violations.flatMap((violation) => violation.tasks));
  const chosen = task === null ? undefined : places.get(task)?.block;
  const blocks = /** @type {NodeListOf<HTMLElement>} */ (byId("chart").querySelectorAll(".task"));
  for (const [index, element] of [...blocks].entries()) {
    const id = element.dataset.task ?? "";
    const place = places.get(id);
    const was = before?.get(id)?.station.number;
    element.classList.toggle("selected", id === task);
    element.classList.toggle("pinned", pinned.has(id));
    element.classList.toggle("broken", broken.has(id));
    element.classList.toggle(
      "moved",
      before ? was !== undefined && was !== place?.station.number : !!place?.block.moved,
    );
    const after = task !== null && place?.block.predecessors.includes(task);
    element.classList.toggle("linked", !!(after || chosen?.predecessors.includes(id)));
    element.tabIndex = (chosen ? id === task : index === 0) ? 0 : -1;
  }
}

/**
 * @param {View} view
 * @param {{block: Block, station: StationView, lane: number}} place
 */
function taskBar(view, { block, station, lane }) {
  const task = block.id;
  /** @type {[string, string][]} */
  const choices = view.stations.flatMap(({ number, lanes }) =>
    lanes.map(({ label }, index) => {
      const text = `Station ${number}${label ? `, ${label}` : ""}`;
      return /** @type {[string, string]} */ ([`${number} ${index + 1}`, text]);
    }),
  );
  choices.push([`${view.stations.length + 1} 1`, "A new station"]);
  const here = `${station.number} ${lane}`;
  const where = menu(choices, here, { id: "move-to", ariaLabel: "Move to" });
  where.onchange = () => {
    const [station = 1, lane = 1] = where.value.split(" ").map(Number);
    rearrange({ kind: "move", task, station, lane });
  };
  const successors = [...placesOf(view).values()]
    .filter((other) => other.block.predecessors.includes(task))
    .map((other) => other.block.id);
  const turn = () => rearrange({ kind: "turn", task });
  return [
    make("p", {}, make("b", {}, task), ` ${block.name} `, make("small", {}, block.time)),
    links("after", block.predecessors),
    links("before", successors),
    where,
    view.turnable &&
      button(block.back ? "To the front" : "To the return side", turn, { id: "turn" }),
    pinButton([task], station.number, ""),
  ];
}

/**
 * @param {View} view
 * @param {StationView} station
 */
function stationBar({ staffing }, { number, name, load, details, lanes, staffValue }) {
  const blocks = lanes.flatMap((lane) => lane.tasks);
  const chips = blocks.map(({ id, name: words, time }) => {
    const title = `${id} ${words}`.trim();
    const chip = button(`${title} `, () => focusTask(id), { className: "chip", title });
    chip.append(make("small", {}, time));
    chip.dataset.task = id;
    return chip;
  });
  const control =
    staffing && menu(staffing.choices, staffValue, { id: "staff", ariaLabel: staffing.label });
  if (control) {
    control.onchange = () => rearrange({ kind: "staff", station: number, value: control.value });
  }
  const remove = () => {
    rearrange({ kind: "remove", station: number });
    select(null);
  };
  const tasks = blocks.map((block) => block.id);
  return [
    make(
      "p",
      {},
      make("b", {}, `Station ${number} ${name} `),
      make("small", {}, [`load ${load}`, ...details].join(" · ")),
    ),
    control,
    blocks.length ? pinButton(tasks, number, " all") : button("Remove this station", remove),
    chips.length > 0 && make("div", { className: "chips" }, ...chips),
  ];
}

/**
 * @param {string} label
 * @param {string[]} tasks
 */
function links(label, tasks) {
  const chips = tasks.map((id) => button(id, () => focusTask(id), { className: "chip" }));
  return chips.length > 0 && make("span", { className: "links" }, label, ...chips);
}

/**
 * @param {string[]} tasks
 * @param {number} station
 * @param {string} suffix
 */
function pinButton(tasks, station, suffix) {
  const pins = new Map(state.session.plan.pins);
  const verb = tasks.every((task) => pins.has(task)) ? "Unpin" : "Pin";
  const title = "A pinned task stays at its station when you balance again";
  return button(verb + suffix, () => togglePins(tasks, station), { id: "pin", title });
}
