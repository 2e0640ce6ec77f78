// Starts the page: restores the session, connects the controls, and draws on every change.

import { close, download, select } from "./actions.js";
import { around, byId } from "./dom.js";
import { drawForm, setUpForm } from "./form.js";
import { setUpMoving } from "./moving.js";
import { drawReading } from "./reading.js";
import { drawResult, setUpResult } from "./result.js";
import { openGivenFile, setUpStart } from "./start.js";
import { events, state, travel } from "./state.js";
import { load } from "./storage.js";
import { sync } from "./sync.js";
import { drawTable, setUpTable } from "./table.js";

function drawPage() {
  const { session, reading, view, failure, busy } = state;
  const { source, result } = session.plan;
  const name = source ? reading?.line?.name || source.name : "";
  document.title = name ? `${name} · Taktline` : "Taktline";
  document.body.ariaBusy = String(busy || !!session.job);
  // A move is answered within a frame or two. Drawing before that would only delay the answer.
  if (view && busy && session.plan.changes.length && byId("offline").hidden) return;
  byId("name").textContent = name || "Line balancing";
  byId("start").hidden = !!reading;
  byId("opening").hidden = !(source && busy);
  byId("planner").hidden = !reading;
  byId("tools").hidden = !source && !session.future.length;
  byId("failure").hidden = !failure;
  byId("failure").textContent = failure;
  const usable = view && !session.job && reading?.problem;
  byId("undo").toggleAttribute("disabled", !session.past.length);
  byId("redo").toggleAttribute("disabled", !session.future.length);
  byId("report").toggleAttribute("disabled", !usable);
  byId("workbook").toggleAttribute(
    "disabled",
    !usable || !!(result && result.update.objective === undefined),
  );
  drawForm();
  drawReading();
  drawResult();
  drawTable();
}

function setUpTools() {
  byId("undo").onclick = () => travel("past");
  byId("redo").onclick = () => travel("future");
  byId("report").onclick = () => download("html");
  byId("workbook").onclick = () => download("xlsx");
  byId("close").onclick = () => {
    if (confirm("Close this line? Its edits and results are removed from this browser.")) close();
  };
  byId("to-table").onclick = () => byId("table").scrollIntoView();
  document.onkeydown = (event) => {
    if (around(event.target, "input:not([type=checkbox], [type=radio]), dialog")) return;
    const key = event.key.toLowerCase();
    if (key === "escape") select(null);
    if (!(event.ctrlKey || event.metaKey) || !["y", "z"].includes(key)) return;
    event.preventDefault();
    travel(key === "z" && !event.shiftKey ? "past" : "future");
  };
}

state.session = (await load()) ?? state.session;
for (const setUp of [setUpTools, setUpStart, setUpForm, setUpTable, setUpResult, setUpMoving]) {
  setUp();
}
events.addEventListener("draw", drawPage);
events.addEventListener("change", sync);
addEventListener("hashchange", openGivenFile);
await openGivenFile();
sync();
