// Brings the server's answers up to date with the plan, one request at a time.
//
// All that is still to be done is in the saved plan. So a reload or an outage only delays it.

import { reporting } from "./actions.js";
import { follow } from "./job.js";
import { ask, Refusal } from "./service.js";
import { amend, draw, state } from "./state.js";
import { randomId, save } from "./storage.js";

const SAVE_AFTER_MS = 150;

/** The plans that `state.reading` and `state.view` are about. @type {Plan | null} */
let read = null;
/** @type {Plan | null} */
let viewed = null;
let saving = 0;

export async function sync() {
  follow();
  if (state.busy) return draw();
  state.busy = true;
  try {
    await reporting(async () => {
      for (let step = nextStep(); step; step = nextStep()) {
        const { plan } = state.session;
        try {
          const answered = step(plan);
          draw(); // while the request travels
          await answered;
        } catch (error) {
          if (!(error instanceof Refusal)) throw error;
          if (plan !== state.session.plan) continue; // it is about what the planner has left
          amend({ changes: [] });
          throw error;
        }
      }
    });
  } finally {
    state.busy = false;
    draw();
    if (state.session.plan.source) saveSoon();
  }
}

/** The server's answers can be had again, so saving them need not delay the next frame. */
function saveSoon() {
  clearTimeout(saving);
  saving = setTimeout(() => state.session.plan.source && save(state.session), SAVE_AFTER_MS);
}

/** @returns {((plan: Plan) => unknown) | null} */
function nextStep() {
  const { plan, job } = state.session;
  if (plan.source !== read?.source) state.reading = state.view = read = viewed = null;
  const { reading } = state;
  if (!plan.source) return null;
  if (!reading || differ(plan, read, ["hints", "edits", "form"])) return readFile;
  if (!plan.form && reading.line) return adoptQuestion;
  if (plan.changes.length) return viewBalance;
  if (reading.problem && reading.problem !== plan.problem) return adoptProblem;
  if (reading.problem && plan.wanted) return startJob;
  const waiting = job && !plan.result;
  return !waiting && differ(plan, viewed, ["problem", "balance", "result"]) ? viewBalance : null;
}

/**
 * @param {Plan} plan
 * @param {Plan | null} other
 * @param {(keyof Plan)[]} fields
 */
function differ(plan, other, fields) {
  return !other || fields.some((field) => plan[field] !== other[field]);
}

/** @param {Plan} plan */
async function readFile(plan) {
  const { source, hints, edits, form } = plan;
  state.reading = await ask("read", { name: source?.name, hints, edits, form }, source?.content);
  read = plan;
}

function adoptQuestion() {
  const { form = {}, guessed = false } = state.reading?.line?.offers ?? {};
  state.session.draft = form;
  amend({ form, guessed });
}

/** @param {Plan} plan */
function adoptProblem(plan) {
  const tasks = state.reading?.line?.tasks ?? "";
  amend({ problem: state.reading?.problem ?? null, tasks, result: null });
  if (tasks !== plan.tasks) amend({ balance: null, pins: [], wanted: true });
}

/** @param {Plan} plan */
async function startJob(plan) {
  const { problem, balance, pins, form } = plan;
  const answer = await ask("job", { problem, balance, pins, form });
  if (plan !== state.session.plan) return;
  if (answer.refusal) return amend({ wanted: false, refusal: answer.refusal });
  const { request, seconds } = answer;
  state.session.job = {
    request: { ...request, requestId: randomId() },
    problem: answer.problem,
    pinned: pins.length,
    seconds,
    ends: Date.now() + 1000 * seconds,
  };
  amend({ wanted: false, result: null });
  save(state.session);
  follow();
}

/** @param {Plan} plan */
async function viewBalance(plan) {
  const { problem, balance, result, changes, pins } = plan;
  if (!balance && !result) {
    state.view = null;
    viewed = plan;
    return;
  }
  /** @type {View} */
  const view = await ask("view", { problem, balance, changes, pins, ...result, history: [] });
  const now = state.session.plan;
  if (changes.length) {
    const wanted = changes.every((change, index) => now.changes[index] === change);
    if (!wanted || differ(plan, now, ["balance", "pins"])) return;
    amend({ balance: view.balance, pins: view.pins, changes: now.changes.slice(changes.length) });
  }
  state.view = view;
  viewed = changes.length ? { ...plan, balance: view.balance } : plan;
}
