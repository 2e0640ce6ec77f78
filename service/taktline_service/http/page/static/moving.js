// Selecting and moving tasks, with a pointer and with the keyboard.

import { rearrange, select, togglePins } from "./actions.js";
import { placesOf } from "./chart.js";
import { around, byId, make } from "./dom.js";
import { draw, state } from "./state.js";

const DRAG_FROM_PIXELS = 4;
const SCROLL_EDGE_PIXELS = 90;

export function setUpMoving() {
  const chart = byId("chart");
  chart.onpointerdown = byId("selection").onpointerdown = press;
  chart.onkeydown = key;
  chart.addEventListener("focusin", ({ target }) => {
    const task = around(target, "[data-task]")?.dataset.task;
    if (task !== undefined && task !== selectedTask()) select({ task });
  });
  chart.onclick = ({ target }) => {
    const task = around(target, "[data-task]")?.dataset.task;
    const station = around(target, ".station")?.dataset.station;
    if (task !== undefined) focusTask(task);
    else if (station) select({ station: Number(station) });
  };
}

export function selectedTask() {
  return state.selected && "task" in state.selected ? state.selected.task : null;
}

/** @param {string} task */
export function focusTask(task) {
  select({ task });
  document.getElementById(`task:${task}`)?.focus();
}

/** @param {PointerEvent} down */
function press(down) {
  const source = around(down.target, "[data-task]");
  const task = source?.dataset.task;
  if (!source || task === undefined || down.button !== 0) return;
  const ghost = make("div", { className: "ghost" }, source.title);
  const listening = new AbortController();
  let pointer = down;
  /** @type {HTMLElement | null} */
  let target = null;
  state.dragging = true; // a running job must not redraw the chart under the pointer

  const aim = () => {
    const under = document.elementFromPoint(pointer.clientX, pointer.clientY);
    const station = around(under, "#chart [data-station]");
    target?.classList.remove("target");
    target = around(under, "#chart .lane") ?? station?.querySelector(".lane") ?? station;
    target?.classList.add("target");
    ghost.style.translate = `${pointer.clientX + 12}px ${pointer.clientY + 12}px`;
  };
  const scroll = setInterval(() => {
    const { top, bottom } = byId("chart").getBoundingClientRect();
    const up = pointer.clientY < SCROLL_EDGE_PIXELS && top < SCROLL_EDGE_PIXELS / 2;
    const lower = pointer.clientY > innerHeight - SCROLL_EDGE_PIXELS && bottom > innerHeight;
    if (!ghost.isConnected || !(up || lower)) return;
    scrollBy(0, up ? -14 : 14);
    aim();
  }, 16);
  /** @param {PointerEvent} event */
  const move = (event) => {
    pointer = event;
    const distance = Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY);
    if (!ghost.isConnected && distance < DRAG_FROM_PIXELS) return;
    if (!ghost.isConnected) document.body.append(ghost);
    source.classList.add("lifted");
    aim();
  };
  /** @param {boolean} dropped */
  const end = (dropped) => {
    listening.abort();
    clearInterval(scroll);
    ghost.remove();
    source.classList.remove("lifted");
    target?.classList.remove("target");
    state.dragging = false;
    if (dropped && target) drop(task, target);
    else setTimeout(draw); // after the click, which needs its element
  };
  const options = { signal: listening.signal };
  addEventListener("pointermove", move, options);
  addEventListener("pointerup", () => end(true), options);
  addEventListener("pointercancel", () => end(false), options);
  addEventListener("keydown", (event) => event.key === "Escape" && end(false), options);
}

/**
 * @param {string} task
 * @param {HTMLElement} target
 */
function drop(task, target) {
  const station = Number(around(target, "[data-station]")?.dataset.station);
  const lane = Number(target.dataset.lane ?? 1);
  const from = state.view && placesOf(state.view).get(task);
  const moved = from?.station.number !== station || from.lane !== lane;
  if (moved) rearrange({ kind: "move", task, station, lane });
  focusTask(task);
}

/** @param {KeyboardEvent} event */
function key(event) {
  const task = around(event.target, "[data-task]")?.dataset.task;
  const place = task !== undefined && state.view && placesOf(state.view).get(task);
  if (!place || event.ctrlKey || event.metaKey || event.altKey) return;
  const across = { ArrowLeft: -1, ArrowRight: 1 }[event.key] ?? 0;
  const up = { ArrowDown: -1, ArrowUp: 1 }[event.key] ?? 0;
  if (across && event.shiftKey) {
    rearrange({ kind: "step", task, by: across });
  } else if (across || up) {
    const lanes = (state.view?.stations ?? []).flatMap((station) => station.lanes);
    const stacks = lanes.map((lane) => lane.tasks).filter((tasks) => tasks.length);
    const here = stacks.findIndex((tasks) => tasks.includes(place.block));
    const there = stacks[here + across] ?? [];
    const height = (stacks[here]?.indexOf(place.block) ?? 0) + up;
    const next = there[Math.min(height, there.length - 1)];
    if (next) focusTask(next.id);
  } else if (event.key.toLowerCase() === "s") {
    select({ station: place.station.number });
  } else if (event.key.toLowerCase() === "p") {
    togglePins([task], place.station.number);
  } else {
    return;
  }
  event.preventDefault();
}
