// @ts-check
// The notebook's rows. One that the store refuses stays on the page, and says that it is not saved.

import { changed, state } from "./state.js";
import { drop, put, readAll, tabs, troubleText } from "./store.js";

/**
 * @typedef {object} Row
 * @property {string} id
 * @property {string} station
 * @property {number} written
 * @property {string} section
 * @property {string} kind the key of its RowKind
 * @property {string} series
 * @property {Record<string, any>} body as the API takes it
 * @property {[string, string][]} typed the form's values, for correcting it
 * @property {{section: string, kind: string, text: string}} shown
 * @property {boolean} unlinked it was written with the server out of reach
 * @property {boolean} [struck]
 */

const MINUTE = 60_000;
/** @type {Map<string, Row>} Not on the disk yet. */
const unsaved = new Map();
/** @type {Set<string>} The store has refused these. */
const refused = new Set();

export const isSaving = (/** @type {Row} */ row) => unsaved.has(row.id) && !refused.has(row.id);
export const isRefused = (/** @type {Row} */ row) => refused.has(row.id);
export const waiting = () => (state.rows ?? []).filter((row) => !row.struck);
const mayLoseRows = () => waiting().some((row) => unsaved.has(row.id));

/** @param {Row[]} rows */
function show(rows) {
  const minute = (/** @type {Row} */ row) => Math.floor(Date.parse(row.body.at) / MINUTE);
  state.rows = [...rows.filter((row) => !unsaved.has(row.id)), ...unsaved.values()].sort(
    (one, other) => minute(one) - minute(other) || one.written - other.written,
  );
  if (!refused.size) state.trouble.rows = "";
  document.body.classList.toggle("unsaved", mayLoseRows());
  changed();
}

export async function loadRows() {
  /** @type {Row[]} */
  const stored = await readAll("rows").catch(() => state.rows ?? []);
  show(stored.filter((row) => row.station === state.code));
}

/** @param {Row[]} rows */
export async function write(...rows) {
  for (const row of rows) unsaved.set(row.id, row);
  show(state.rows ?? []);
  // Those that the store refused before get another try.
  for (const row of [...unsaved.values()]) {
    try {
      await put("rows", row);
      if (unsaved.get(row.id) === row) unsaved.delete(row.id);
      refused.delete(row.id);
    } catch (error) {
      refused.add(row.id);
      state.trouble.rows = troubleText(error);
    }
  }
  show(state.rows ?? []);
  tabs.postMessage("rows");
  // Otherwise a browser that is short of room may clear the store unasked.
  navigator.storage?.persist?.().catch(() => {});
}

/** Rows that the journal has taken. One that is left in the store is only sent again. */
export async function forget(/** @type {Row[]} */ rows) {
  const ids = new Set(rows.map((row) => row.id));
  for (const id of ids) {
    unsaved.delete(id);
    refused.delete(id);
    await drop("rows", id).catch(() => {});
  }
  show((state.rows ?? []).filter((row) => !ids.has(row.id)));
  tabs.postMessage("rows");
}

tabs.addEventListener("message", ({ data }) => data === "rows" && loadRows());
document.addEventListener("peregon:store-cleared", () => write(...(state.rows ?? [])));
addEventListener("beforeunload", (event) => mayLoseRows() && event.preventDefault());
