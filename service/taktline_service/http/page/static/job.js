// Submits the session's job, follows it to its end, and cancels one that the planner has left.

import { reporting } from "./actions.js";
import { Refusal, rpc, watch } from "./service.js";
import { amend, changed, leaveJob, state } from "./state.js";
import { save } from "./storage.js";

/** @type {Job | null} */
let followed = null;

export function follow() {
  const { job } = state.session;
  if (job === followed) return;
  if (followed) cancel(followed);
  followed = job;
  if (job) run(job);
}

/** Ends the search. The job's final update holds the best balance so far. */
export function stop() {
  const { job } = state.session;
  if (job?.id) reporting(async () => receive(job, (await cancel(job))?.job.latest));
}

/** @param {Job} job */
async function cancel(job) {
  if (!job.id) return null;
  try {
    return await rpc("CancelJob", { jobId: job.id });
  } catch (error) {
    if (error instanceof Refusal && error.code === "not_found") return null;
    throw error;
  }
}

/** @param {Job} job */
async function run(job) {
  try {
    if (!job.id) {
      // The request has an id, so sending it again after a reload gives the same job.
      const accepted = (await rpc("SubmitJob", job.request)).job;
      job.id = accepted.id;
      if (job !== state.session.job) await cancel(job);
      receive(job, accepted.latest);
      save(state.session);
    }
    if (job !== state.session.job) return;
    const after = state.session.plan.result?.update.sequence ?? 0;
    await watch(job.id ?? "", after, (update) => receive(job, update));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    if (job !== state.session.job) return;
    leaveJob();
    const refusal = { parts: [{ text: error.message }], row: null, column: null };
    amend({ wanted: false, refusal });
    changed();
  }
}

/**
 * @param {Job} job
 * @param {Update | undefined} update
 */
function receive(job, update) {
  const { result } = state.session.plan;
  if (job !== state.session.job || !update) return;
  if (update.sequence <= (result?.update.sequence ?? 0)) return;
  const { balance, nearest, evaluation: _, ...step } = update;
  const history = [...(result?.history ?? []), step];
  amend({
    balance: balance ?? nearest?.balance ?? null,
    result: { problem: job.problem, pinned: job.pinned, update: step, history },
  });
  if (update.final) state.session.job = followed = null;
  changed();
}
