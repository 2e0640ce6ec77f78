// The balance: the verdict, the figures, the chart, what it breaks, and the comparison.

import { keep, keepToday, restore, select } from "./actions.js";
import { chartRows, placesOf } from "./chart.js";
import { button, byId, changeDetector, counted, fill, make } from "./dom.js";
import { stop } from "./job.js";
import { sentence } from "./messages.js";
import { focusTask } from "./moving.js";
import { drawSelection } from "./selection.js";
import { state } from "./state.js";

const MOST_VIOLATIONS = 30;
const needsChart = changeDetector();
const needsWords = changeDetector();
let drawn = {};
/** Of the chart. Measuring it at each drawing would make the browser lay the page out twice. */
let width = innerWidth - 380;

export function setUpResult() {
  byId("stop").onclick = stop;
  byId("keep").onclick = () => {
    const { view, session } = state;
    if (view) keep({ label: "Kept", view, plan: session.plan });
  };
  byId("compare-today").onclick = keepToday;
  byId("forget").onclick = () => keep(null);
  byId("restore").onclick = () => state.session.kept && restore(state.session.kept.plan);
  const search = /** @type {HTMLInputElement} */ (byId("find"));
  search.oninput = () => search.setCustomValidity("");
  byId("finding").onsubmit = (event) => {
    event.preventDefault();
    if (!find(search.value.trim().toLowerCase())) search.setCustomValidity("No task matches.");
    search.reportValidity();
  };
  setInterval(drawClock, 100);
  new ResizeObserver(([entry]) => {
    const measured = entry?.contentRect.width ?? 0;
    if (!measured || Math.abs(measured - width) < 24) return; // a scroll bar comes and goes
    width = measured;
    requestAnimationFrame(drawResult);
  }).observe(byId("chart"));
}

export function drawResult() {
  const { view, session, reading } = state;
  const { job, kept, plan } = session;
  byId("result").hidden = !view && !job;
  byId("result").classList.toggle(
    "outdated",
    !reading?.problem || plan.wanted || (!!job && !plan.result),
  );
  byId("running").hidden = !job;
  byId("verdict").hidden = !!job;
  byId("keep").toggleAttribute("disabled", !!job);
  byId("compare-today").hidden = !reading?.today || kept?.label === "Today";
  byId("best").textContent = (plan.result && view?.best) || "none yet";
  byId("bound").textContent = (plan.result && view?.bound) || "none yet";
  byId("work").hidden = !view?.stations.length;
  byId("comparison").hidden = !kept || !view?.stations.length;
  drawClock();
  byId("asked").textContent = view?.question ?? "";
  byId("guess").hidden = !plan.guessed;
  if (!view) return;
  if (needsWords(view, kept)) drawWords(view, kept);
  const focused = byId("chart").contains(document.activeElement) && document.activeElement?.id;
  if (!state.dragging && needsChart(view, kept, width)) {
    drawCharts(view, kept);
    drawn = {};
  }
  drawSelection(view, drawn);
  // Last, because it makes the browser lay the page out.
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}

function drawClock() {
  const { job } = state.session;
  if (!job) return;
  const left = Math.max(0, (job.ends - Date.now()) / 1000);
  byId("left").textContent = `${Math.ceil(left)} s`;
  byId("running").style.setProperty("--done", `${100 * (1 - left / job.seconds)}%`);
}

/**
 * @param {View} view
 * @param {Session["kept"]} kept
 */
function drawWords(view, kept) {
  const { verdict, violations } = view;
  byId("verdict").className = `verdict ${verdict.tone}`;
  fill(byId("verdict"), make("b", {}, `${verdict.headline}.`), " ", sentence(verdict.parts));
  fill(byId("notices"), ...view.notices.map((notice) => make("li", {}, `Note: ${notice}`)));
  const { result, before } = state.session.plan;
  const earlier = kept?.view.figures ?? (result ? [] : before);
  const figures = view.figures.map(({ label, text }) => {
    const was = earlier.find((figure) => figure.label === label)?.text;
    const aside =
      was && was !== text && make("small", {}, `${kept?.label.toLowerCase() ?? "was"} ${was}`);
    return make("div", {}, make("dt", {}, label), make("dd", {}, text, aside));
  });
  fill(byId("figures"), ...figures);
  const items = violations.slice(0, MOST_VIOLATIONS).map(({ message, tasks, station }) => {
    const task = tasks.at(-1);
    const show = () => (task ? focusTask(task) : select(station ? { station } : null));
    return make("li", {}, button(message, show, { className: "link sentence" }));
  });
  const more = violations.length - items.length;
  fill(byId("violations"), ...items, more > 0 && make("li", {}, `and ${more} more`));
  byId("trade-off").hidden = !view.tradeOff.length;
  fill(byId("trade-off-rows"), ...view.tradeOff.map(tableRow));
}

/**
 * @param {View} view
 * @param {Session["kept"]} kept
 */
function drawCharts(view, kept) {
  const top = Math.max(view.scale.top, kept?.view.scale.top ?? 0);
  const slots = Math.max(view.stations.length, kept?.view.stations.length ?? 0, 1);
  fill(byId("chart"), ...chartRows(view, { live: true, top, slots, width }));
  byId("cycle-key").textContent = view.scale.label;
  byId("back-key").hidden = !view.turnable;
  const sinceToday = [...placesOf(view).values()].filter(({ block }) => block.moved).length;
  byId("moved-key").hidden = !kept && !sinceToday;
  byId("moved-key").textContent = `${counted(sinceToday, "task")} moved`;
  if (!kept) return;
  fill(byId("kept-chart"), ...chartRows(kept.view, { live: false, top, slots, width }));
  const before = placesOf(kept.view);
  const moved = [...placesOf(view)].filter(
    ([id, { station }]) => before.has(id) && before.get(id)?.station.number !== station.number,
  );
  const verb = moved.length === 1 ? "is" : "are";
  byId("moved-key").textContent = `${counted(moved.length, "task")} moved`;
  byId("kept-label").textContent = kept.label;
  byId("kept-lead").textContent =
    `${kept.view.question} ${counted(moved.length, "task")} ${verb} now at another station.`;
  const labels = new Set([...kept.view.figures, ...view.figures].map((figure) => figure.label));
  const rows = [...labels].map((label) => {
    const [then, now] = [kept.view, view].map((each) =>
      each.figures.find((f) => f.label === label),
    );
    return [label, then?.text ?? "–", now?.text ?? "–"];
  });
  const broken = [kept.view, view].map((each) => String(each.violations.length));
  fill(byId("compared"), ...[...rows, ["Rules broken", ...broken]].map(tableRow));
}

/** @param {string[]} cells */
function tableRow([first, ...rest]) {
  const head = make("th", { scope: "row" }, first);
  return make("tr", {}, head, ...rest.map((text) => make("td", {}, text)));
}

/**
 * Goes to the task with this id, or else to the first one with these words in its name.
 * @param {string} words
 */
function find(words) {
  const blocks = state.view ? [...placesOf(state.view).values()].map(({ block }) => block) : [];
  const found =
    blocks.find(({ id }) => id.toLowerCase() === words) ??
    blocks.find(({ id, name }) => `${id} ${name}`.toLowerCase().includes(words));
  if (found) focusTask(found.id);
  return !!found;
}
