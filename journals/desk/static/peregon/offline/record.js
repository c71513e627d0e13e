// @ts-check
// The last record, as journals/offline/record.py sends it, and how its parts are put together.

import { DAY } from "../time.js";

/**
 * @typedef {{text?: string, number?: number, moment?: string, struck?: string[]}} Cell
 * @typedef {{at: string, side?: number, cells?: Record<string, Cell>, note?: string,
 *   marks?: string[], void?: boolean}} Entry
 * @typedef {{title: string, keys: string[], width: number, centred: boolean}} Column
 * @typedef {{columns: Column[], title: string, sides: string[], by_day: boolean}} Book
 * @typedef {{key: string, book: Book, rows: {id: string, entry: Entry}[]}} Volume
 * @typedef {{name: string, title: string, tab: string, start: string, whole: boolean,
 *   volumes: Volume[]}} Journal
 * @typedef {{blanks: Record<string, string>, styles: Record<string, string>,
 *   pads: import("./entry.js").Pad[], then_request: string}} Stationery
 *
 * @typedef {object} Kept
 * @property {string} id
 * @property {string} code
 * @property {string} name
 * @property {string} user
 * @property {string} at
 * @property {string} cursor
 * @property {boolean} went_back
 * @property {{name: string, was: string}[]} lines
 * @property {string} sheet
 * @property {import("./suggestions.js").Start | null} start
 * @property {Journal[]} journals
 * @property {Stationery} stationery
 * @property {number} clockAhead by how much the server's clock leads the browser's
 * @property {boolean} [isBehind] the desk heard of later entries, and could not fetch them
 */

const KEPT_FOR = 2 * DAY;

/** Where a record is put aside once the server has lost some of its entries. */
export const earlierId = (/** @type {string} */ code) => `${code} earlier`;

/**
 * @param {Volume["rows"]} kept
 * @param {Volume["rows"]} fresh all that there are from `start` on
 * @param {number} start
 */
function mergedRows(kept, fresh, start) {
  const before = kept.filter((row) => Date.parse(row.entry.at) < start);
  const byId = new Map(fresh.filter((row) => row.id).map((row) => [row.id, row]));
  const known = new Set(before.map((row) => row.id).filter(Boolean));
  // A train that arrived before `start` and left after it keeps its place in the book.
  const updated = before.map((row) => byId.get(row.id) ?? row);
  return [...updated, ...fresh.filter((row) => !known.has(row.id))];
}

/** @type {(kept: Journal, part: Journal, oldest: number) => Journal} */
function mergedJournal(kept, part, oldest) {
  if (part.whole) return part;
  const volumes = part.volumes.map((volume) => {
    const old = kept.volumes.find((each) => each.key === volume.key)?.rows ?? [];
    const recent = old.filter((row) => Date.parse(row.entry.at) >= oldest);
    return { ...volume, rows: mergedRows(recent, volume.rows, Date.parse(part.start)) };
  });
  return { ...part, volumes };
}

/**
 * An answer with no stationery has only the journals' changes since `kept`.
 * @type {(kept: Kept | null, answer: Kept) => Kept}
 */
export function merged(kept, answer) {
  const fresh = { ...answer, id: answer.code, clockAhead: Date.parse(answer.at) - Date.now() };
  if (!kept || answer.stationery) return fresh;
  const journals = kept.journals.map((journal) => {
    const part = answer.journals.find((each) => each.name === journal.name);
    return part ? mergedJournal(journal, part, Date.parse(answer.at) - KEPT_FOR) : journal;
  });
  return { ...fresh, journals, stationery: kept.stationery };
}
