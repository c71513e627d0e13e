// @ts-check
// While the server answers, the desk keeps its last record fresh by fetching what has changed.

import { earlierId, merged } from "./record.js";
import { changed, onChange, state } from "./state.js";
import { put, read, tabs, troubleText } from "./store.js";
import { wiped } from "./wiping.js";

/** @import { Kept } from "./record.js" */

const GATHERING = 250; // the desk's own parts go first, and a burst of entries is fetched once
const PATIENCE = 30_000;
const AT_LEAST_EVERY = 30_000; // the record says for what time it holds
// A server with a queue of work puts the record off, and is asked again after these pauses.
const PAUSES = [1000, 4000, 8000, 15_000];
const PUT_OFF = 204;
let timesPutOff = 0;
let nextRound = 0;
let entriesHeard = 0;
let entriesFetched = 0;
let isQueued = false;
let hasLeft = false;
let wasLinked = true;

/** @param {Kept} record */
async function save(record) {
  if (hasLeft) return;
  try {
    await put("records", record);
    state.trouble.record = "";
  } catch (error) {
    state.trouble.record = troubleText(error);
  }
}

async function load() {
  await wiped;
  const own = async (/** @type {string} */ id) => {
    const found = await read("records", id).catch(() => null);
    return found?.user === document.body.dataset.user ? found : null;
  };
  state.record = await own(state.code);
  state.earlier = await own(earlierId(state.code));
  changed();
}

/** @returns {Promise<Kept | null>} */
async function fetchChanges() {
  const query = new URLSearchParams(state.record ? { after: state.record.cursor } : {});
  const address = `/offline/record/${encodeURIComponent(state.code)}?${query}`;
  try {
    const signal = AbortSignal.timeout(PATIENCE);
    const headers = { "Peregon-Can-Wait": "1" };
    const response = await fetch(address, { redirect: "manual", signal, headers });
    timesPutOff = response.status === PUT_OFF ? Math.min(timesPutOff + 1, PAUSES.length) : 0;
    return response.status === 200 ? await response.json() : null;
  } catch {
    return null;
  }
}

async function update() {
  const heard = entriesHeard;
  const answer = state.isLinked && !hasLeft ? await fetchChanges() : null;
  clearTimeout(nextRound);
  nextRound = setTimeout(queueUpdate, PAUSES[timesPutOff - 1] ?? AT_LEAST_EVERY);
  if (answer) {
    if (answer.went_back && state.record) {
      state.earlier = { ...state.record, id: earlierId(state.code) };
      await save(state.earlier);
    }
    entriesFetched = heard;
    state.record = merged(state.record, answer);
  } else if (state.record && !state.record.isBehind && entriesHeard > entriesFetched) {
    state.record = { ...state.record, isBehind: true };
  } else return;
  await save(state.record);
  changed();
}

let running = Promise.resolve();

function queueUpdate() {
  if (isQueued) return;
  isQueued = true;
  const gathered = new Promise((resume) => setTimeout(resume, GATHERING));
  running = Promise.allSettled([running, gathered]).then(() => {
    isQueued = false;
    return update();
  });
}

function leave() {
  hasLeft = true;
  state.record = state.earlier = null;
  changed();
}

export function keepRecord() {
  running = load();
  queueUpdate();
  document.addEventListener("peregon:happened", (event) => {
    if (/** @type {CustomEvent} */ (event).detail.isEntry) entriesHeard++;
    queueUpdate();
  });
  onChange(() => {
    if (state.isLinked && !wasLinked) queueUpdate();
    wasLinked = state.isLinked;
  });
  document.addEventListener("peregon:left", leave);
  tabs.addEventListener("message", ({ data }) => data === "left" && leave());
}
