// Calls the server. A call that meets an outage is repeated until it is answered.

import { byId } from "./dom.js";

const RPC = "taktline.v1.BalancingService/";
const KEY = "taktline-api-key";
const END_OF_STREAM = 2;
const LONGEST_PAUSE_MS = 2000;
const SILENT_MS = 15_000;

/** The server will not carry out the call. */
export class Refusal extends Error {
  /** @param {{code: string, message: string}} error */
  constructor({ code, message }) {
    super(message);
    this.code = code;
  }
}

/**
 * @param {string} name
 * @param {Opaque} request
 */
export function rpc(name, request) {
  return patiently(async () => (await post(RPC + name, JSON.stringify(request))).json());
}

/**
 * Asks one of the page's own routes. A file follows the JSON, after a line break.
 * @param {string} route
 * @param {Opaque} request
 * @param {Blob} [file]
 */
export function ask(route, request, file) {
  const json = JSON.stringify(request);
  const body = file ? new Blob([json, "\n", file]) : json;
  const type = "application/octet-stream";
  return patiently(async () => (await post(`page/${route}`, body, type)).json());
}

/**
 * Fetches a file from one of the page's own routes.
 * @param {string} route
 * @param {Opaque} request
 * @returns {Promise<Source>}
 */
export function fetchFile(route, request) {
  return patiently(async () => {
    const type = "application/octet-stream";
    const response = await post(`page/${route}`, JSON.stringify(request), type);
    const name = decodeURIComponent(response.headers.get("taktline-file-name") ?? "");
    return { name, content: await response.blob() };
  });
}

/**
 * Hands over a job's updates until the final one, each once, however often the stream breaks.
 * @param {string} jobId
 * @param {number} afterSequence
 * @param {(update: Update) => void} receive
 */
export function watch(jobId, afterSequence, receive) {
  let after = afterSequence;
  return patiently(async () => {
    const request = new TextEncoder().encode(JSON.stringify({ jobId, afterSequence: after }));
    const head = new DataView(new ArrayBuffer(5));
    head.setUint32(1, request.length);
    // A network that vanishes does not close the stream, so a silent one is opened anew.
    const silence = new AbortController();
    let timer = setTimeout(() => silence.abort(), SILENT_MS);
    const body = new Blob([head, request]);
    const response = await post(`${RPC}WatchJob`, body, "application/connect+json", silence.signal);
    for await (const { flags, message } of envelopes(response)) {
      clearTimeout(timer);
      if (message.error) throw new Refusal(message.error);
      if (flags & END_OF_STREAM) return;
      timer = setTimeout(() => silence.abort(), SILENT_MS);
      after = message.update.sequence;
      receive(message.update);
    }
    throw new Refusal({ code: "unavailable", message: "the stream was cut" });
  });
}

/** @param {Response} response */
async function* envelopes(response) {
  const reader = response.body?.getReader();
  let held = new Uint8Array();
  for (let part = await reader?.read(); part?.value; part = await reader?.read()) {
    const joined = new Uint8Array(held.length + part.value.length);
    joined.set(held);
    joined.set(part.value, held.length);
    held = joined;
    while (held.length >= 5) {
      const head = new DataView(held.buffer, held.byteOffset);
      const end = 5 + head.getUint32(1);
      if (held.length < end) break;
      const message = JSON.parse(new TextDecoder().decode(held.subarray(5, end)));
      yield { flags: head.getUint8(0), message };
      held = held.subarray(end);
    }
  }
}

/**
 * @param {string} path
 * @param {Blob | string} body
 * @param {AbortSignal | null} signal
 */
async function post(path, body, type = "application/json", signal = null) {
  const key = sessionStorage.getItem(KEY);
  const headers = { "content-type": type, ...(key && { authorization: `Bearer ${key}` }) };
  const response = await fetch(path, { method: "POST", headers, body, signal });
  if (response.ok) {
    byId("offline").hidden = true;
    return response;
  }
  if (response.headers.get("content-type") === "application/json") {
    throw new Refusal(await response.json());
  }
  const code = response.status >= 502 ? "unavailable" : "unknown";
  throw new Refusal({ code, message: `a proxy answered with the status ${response.status}` });
}

/**
 * @template Answer
 * @param {() => Promise<Answer>} attempt
 * @returns {Promise<Answer>}
 */
async function patiently(attempt) {
  for (let pause = 100; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
    try {
      const answer = await attempt();
      byId("offline").hidden = true;
      return answer;
    } catch (error) {
      if (error instanceof DOMException && error.name === "AbortError") continue;
      const code = error instanceof Refusal ? error.code : "";
      if (code === "unauthenticated") {
        await askForKey();
      } else if (code === "unavailable" || error instanceof TypeError) {
        byId("offline").hidden = false;
        await new Promise((resolve) => setTimeout(resolve, pause));
      } else {
        byId("offline").hidden = true;
        throw error;
      }
    }
  }
}

function askForKey() {
  const dialog = /** @type {HTMLDialogElement} */ (byId("key-dialog"));
  const input = /** @type {HTMLInputElement} */ (byId("key"));
  byId("key-wrong").hidden = !sessionStorage.getItem(KEY);
  if (!dialog.open) dialog.showModal();
  return new Promise((resolve) => {
    const keep = () => {
      if (input.validity.valid) sessionStorage.setItem(KEY, input.value.trim());
      resolve(null);
    };
    dialog.addEventListener("close", keep, { once: true });
  });
}
