// Keeps the session in the browser. Each tab has its own, and a new tab starts from the latest.

import { byId } from "./dom.js";

const STORE = "sessions";
const TAB = "taktline-tab";
const MOST_TABS = 8;

/** @type {IDBDatabase | null} */
let database = null;

/** Browsers offer `crypto.randomUUID` only over HTTPS and on loopback. */
export function randomId() {
  return crypto.getRandomValues(new Uint32Array(4)).join("-");
}

/** @returns {Promise<Session | null>} */
export async function load() {
  const own = sessionStorage.getItem(TAB) ?? randomId();
  sessionStorage.setItem(TAB, own);
  try {
    const opening = indexedDB.open("taktline-1");
    opening.onupgradeneeded = () => opening.result.createObjectStore(STORE, { keyPath: "tab" });
    database = await answer(opening);
    const store = database.transaction(STORE, "readwrite").objectStore(STORE);
    const records = (await answer(store.getAll())).sort((a, b) => b.time - a.time);
    for (const old of records.slice(MOST_TABS)) if (old.tab !== own) store.delete(old.tab);
    return (records.find((record) => record.tab === own) ?? records[0])?.session ?? null;
  } catch {
    warn();
    return null;
  }
}

/** @param {Session} session */
export function save(session) {
  write((store) => store.put({ tab: sessionStorage.getItem(TAB), time: Date.now(), session }));
}

export function forget() {
  write((store) => store.clear());
}

/** @param {(store: IDBObjectStore) => void} change */
function write(change) {
  if (!database) return;
  try {
    const transaction = database.transaction(STORE, "readwrite");
    transaction.onabort = warn;
    change(transaction.objectStore(STORE));
    transaction.commit();
  } catch {
    warn();
  }
}

function warn() {
  byId("unsaved").hidden = false;
}

/**
 * @template Value
 * @param {IDBRequest<Value>} request
 * @returns {Promise<Value>}
 */
function answer(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}
