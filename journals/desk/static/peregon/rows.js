// @ts-check
// Brings a journal's spread up to date from a table that holds only its latest entries.

import { morphChildren } from "./morph.js";

/** @typedef {HTMLTableRowElement} Row */

/** A row's key names the entry on its left page and that on its right. */
const idsOf = (/** @type {Row} */ row) => (row.dataset.key ?? "").split(" ");
const isAcross = (/** @type {Row} */ row) => row.className !== "";
const isBlank = (/** @type {Element[]} */ page) => page.length === 1;
const lastDay = (/** @type {HTMLTableElement} */ table) =>
  [...table.querySelectorAll("tr.day")].at(-1)?.textContent;

function pagesOf(/** @type {Row} */ row) {
  const cells = [...row.cells];
  const fold = cells.findIndex((cell) => cell.classList.contains("fold"));
  return fold < 0 ? [cells] : [cells.slice(0, fold), cells.slice(fold)];
}

/** The rows under the last entry across both pages. Each page fills them from the top. */
function lastRun(/** @type {HTMLTableElement} */ table) {
  const rows = [...table.tBodies[0].rows];
  return rows.slice(rows.findLastIndex(isAcross) + 1);
}

/** @type {(row: Row, side: number, id: string, cells: Element[]) => void} */
function write(row, side, id, cells) {
  const written = document.createElement("tr");
  const pages = pagesOf(row).with(side, /** @type {HTMLTableCellElement[]} */ (cells));
  written.append(...pages.flat().map((cell) => cell.cloneNode(true)));
  row.dataset.key = idsOf(row).with(side, id).join(" ");
  morphChildren(row, written);
}

/** @type {(table: HTMLTableElement, like: Row) => Row} */
function addBlankRow(table, like) {
  const row = table.tBodies[0].insertRow();
  const pages = pagesOf(like);
  for (const side of pages.keys()) {
    const colSpan = table.querySelectorAll("col").length / pages.length;
    Object.assign(row.insertCell(), { colSpan, className: side ? "fold" : "" });
  }
  row.dataset.key = pages.map(() => "").join(" ");
  return row;
}

/** @type {(table: HTMLTableElement, latest: HTMLTableElement, side: number) => boolean} */
function mergePage(table, latest, side) {
  const end = lastDay(table) === lastDay(latest) ? lastRun(latest) : [];
  let hasAdded = false;
  for (const row of latest.tBodies[0].rows) {
    const [id, cells] = [idsOf(row)[side], pagesOf(row)[side]];
    if (isAcross(row) || !cells || isBlank(cells)) continue;
    const known = /** @type {Row | null} */ (id && table.querySelector(`tr[data-key~="${id}"]`));
    if (known || !id) {
      if (hasAdded) return false;
      if (known) write(known, side, id, cells);
    } else {
      if (!end.includes(row)) return false;
      const free = lastRun(table).find((each) => isBlank(pagesOf(each)[side]));
      write(free ?? addBlankRow(table, row), side, id, cells);
      hasAdded = true;
    }
  }
  return true;
}

/**
 * Known entries are rewritten where they stand, and new ones go to the foot of their page.
 * Gives false if one belongs anywhere else: the whole table is then needed.
 * @type {(region: ParentNode, fresh: ParentNode) => boolean}
 */
export function mergeRows(region, fresh) {
  const [table, latest] = [region.querySelector("table"), fresh.querySelector("table")];
  if (!table || !latest || table.dataset.key !== latest.dataset.key) return false;
  return [0, 1].every((side) => mergePage(table, latest, side));
}
