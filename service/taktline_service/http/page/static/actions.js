// What a planner can do. Each action changes the session, and `sync.js` then asks the server.

import { ask, fetchFile, Refusal } from "./service.js";
import { changed, commit, draw, EMPTY, leaveJob, newSession, state } from "./state.js";
import { forget, save } from "./storage.js";

/**
 * @param {Source} source
 * @param {Form | null} [form] The question, for an example.
 */
export function open(source, form = null) {
  state.session.draft = form ?? {};
  state.selected = null;
  commit({ ...EMPTY, source, form, wanted: true });
}

export function close() {
  leaveJob();
  state.session = newSession();
  state.failure = "";
  forget();
  changed();
}

/** @param {Form} [changes] */
export function balance(changes = {}) {
  const form = { ...state.session.draft, ...changes };
  state.session.draft = form;
  commit({ form, guessed: false, wanted: true });
}

/**
 * A file that is read in another way is another line, so it is balanced anew.
 * @param {Hints} changes
 */
export function reread(changes) {
  const { hints, form, guessed } = state.session.plan;
  const next = { ...hints, ...changes };
  // A role's latest choice replaces its earlier ones. Readings alone are chosen one by one.
  const given = [...Object.values(changes.roles ?? {}), ...Object.keys(changes.columns ?? {})];
  const stays = (/** @type {string} */ role) =>
    !("sheet" in changes) && (!role || role === "readings" || !given.includes(role));
  const roles = Object.entries(hints.roles ?? {}).filter(([, role]) => stays(role));
  const columns = Object.entries(hints.columns ?? {}).filter(([role]) => stays(role));
  next.roles = { ...Object.fromEntries(roles), ...changes.roles };
  next.columns = { ...Object.fromEntries(columns), ...changes.columns };
  if (given.includes("time") || "sheet" in changes) delete next.variants;
  commit({ hints: next, form: guessed ? null : form, wanted: true });
}

/**
 * An edit keeps the balance, so that the planner sees what the edit does to it.
 * @param {Edit[]} typed
 */
export function editCells(typed) {
  const { edits, balance, result } = state.session.plan;
  const byCell = new Map([...edits, ...typed].map((e) => [`${e.row} ${e.column} ${e.sheet}`, e]));
  const solved = !result || result.update.objective !== undefined;
  commit({ edits: [...byCell.values()], wanted: !(balance && solved) });
}

/** @param {Change} change */
export function rearrange(change) {
  const { changes, balance } = state.session.plan;
  if (balance) commit({ changes: [...changes, change], result: null, wanted: false });
}

/**
 * Pins tasks where they are, or frees them if they are all pinned.
 * @param {string[]} tasks
 * @param {number} station
 */
export function togglePins(tasks, station) {
  const pins = new Map(state.session.plan.pins);
  const free = tasks.every((task) => pins.has(task));
  for (const task of tasks) {
    if (free) pins.delete(task);
    else pins.set(task, station);
  }
  commit({ pins: [...pins] });
}

/** @param {typeof state.selected} selected */
export function select(selected) {
  state.selected = selected;
  draw();
}

/** @param {Session["kept"]} kept */
export function keep(kept) {
  state.session.kept = kept;
  save(state.session);
  draw();
}

export async function keepToday() {
  const plan = { ...state.session.plan, balance: state.reading?.today ?? null };
  await reporting(async () => {
    const view = await ask("view", { problem: plan.problem, balance: plan.balance });
    keep({ label: "Today", view, plan: { ...plan, result: null, pins: [], changes: [] } });
  });
}

/** @param {Plan} plan */
export function restore(plan) {
  state.session.draft = plan.form ?? {};
  commit(plan);
}

/** @param {"html" | "xlsx"} format */
export async function download(format) {
  const { problem, balance, result } = state.session.plan;
  await reporting(async () => {
    const { content } = await fetchFile("report", { format, problem, balance, ...result });
    const link = document.createElement("a");
    link.href = URL.createObjectURL(content);
    link.download = `${state.reading?.line?.name || "line"} balance.${format}`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  });
}

/**
 * Does the work, and shows the cause if the server refuses it.
 * @param {() => Promise<unknown>} work
 */
export async function reporting(work) {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    state.failure = error.message;
    draw();
  }
}
