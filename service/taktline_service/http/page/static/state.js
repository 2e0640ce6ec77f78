// What the page knows: the session, which is saved, and the server's answers about it.

import { save } from "./storage.js";

const MOST_UNDO_STEPS = 40;

/** @type {Plan} */
export const EMPTY = {
  source: null,
  hints: {},
  edits: [],
  form: null,
  guessed: false,
  pins: [],
  problem: null,
  tasks: "",
  balance: null,
  changes: [],
  result: null,
  before: [],
  wanted: false,
  refusal: null,
};

/** @returns {Session} */
export function newSession() {
  return { plan: EMPTY, past: [], future: [], draft: {}, kept: null, job: null };
}

export const state = {
  session: newSession(),
  /** @type {Reading | null} */
  reading: null,
  /** @type {View | null} */
  view: null,
  /** @type {{task: string} | {station: number} | null} */
  selected: null,
  /** A refusal that belongs to no cell and no setting. */
  failure: "",
  /** The server is being asked. */
  busy: false,
  dragging: false,
};

/** "change" says that the session has changed, and "draw" that anything has. */
export const events = new EventTarget();

export function draw() {
  events.dispatchEvent(new Event("draw"));
}

export function changed() {
  events.dispatchEvent(new Event("change"));
}

/**
 * Changes the plan within the current step of Undo.
 * @param {Partial<Plan>} changes
 */
export function amend(changes) {
  state.session.plan = { ...state.session.plan, ...changes };
}

/**
 * Changes the plan as a new step of Undo. A running job ends with its best balance so far.
 * @param {Partial<Plan>} changes
 */
export function commit(changes) {
  const { session } = state;
  leaveJob();
  session.past = [...session.past.slice(1 - MOST_UNDO_STEPS), session.plan];
  session.future = [];
  if (session.plan.result) amend({ before: state.view?.figures ?? [] });
  amend({ refusal: null, ...changes });
  settle();
}

/** @param {"past" | "future"} from Undo takes from the past, and Redo from the future. */
export function travel(from) {
  const { session } = state;
  const plan = session[from].pop();
  if (!plan) return;
  leaveJob();
  session[from === "past" ? "future" : "past"].push(session.plan);
  if (plan.form !== session.plan.form) session.draft = plan.form ?? {};
  session.plan = plan;
  settle();
}

/** Stops following the job. Whoever follows it sees that, and cancels it. */
export function leaveJob() {
  const { job, plan } = state.session;
  if (!job) return;
  state.session.job = null;
  if (plan.result) {
    const update = { ...plan.result.update, final: true, stopReason: "STOP_REASON_CANCELLED" };
    amend({ result: { ...plan.result, update } });
  } else {
    amend({ wanted: true });
  }
}

function settle() {
  state.failure = "";
  changed();
  save(state.session);
}
