// @ts-check
// The page that the service worker gives when the server gives none.

import { iso, setServerTime } from "../time.js";
import { loadRows } from "./notebook.js";
import { earlierId } from "./record.js";
import { byId, changed, state } from "./state.js";
import { readAll, tabs } from "./store.js";
import { dialog, openKept } from "./view.js";

const EVERY = 2000;
const PATIENCE = 6000;

async function watchServer() {
  const signal = AbortSignal.timeout(PATIENCE);
  const answer = await fetch("/healthz", { signal }).catch(() => null);
  if (state.isLinked !== Boolean(answer?.ok)) {
    state.isLinked = !state.isLinked;
    changed();
  }
  setTimeout(watchServer, EVERY);
}

/** @type {import("./record.js").Kept[]} */
const records = await readAll("records").catch(() => []);
const named = /^\/(?:desk|print)\/(.+)/.exec(decodeURI(location.pathname))?.[1];
const [record] = records
  .filter(({ id, code }) => id === (named ?? code))
  .sort((one, other) => Date.parse(other.at) - Date.parse(one.at));

if (record) {
  setServerTime(iso(Date.now() + record.clockAhead));
  state.code = record.code;
  state.record = record;
  state.earlier = records.find(({ id }) => id === earlierId(record.code)) ?? null;
  await loadRows();
  dialog.setAttribute("closedby", "none");
  dialog.addEventListener("close", () => dialog.showModal());
  dialog.addEventListener("peregon:back", () => location.assign(`/desk/${record.code}`));
  tabs.addEventListener("message", ({ data }) => data === "left" && location.assign("/"));
  openKept(state.rows?.length ? "notebook" : "sheet");
  watchServer();
} else byId("nothing-kept").hidden = false;
