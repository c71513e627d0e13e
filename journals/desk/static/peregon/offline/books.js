// @ts-check
// A kept journal as a table, ruled like its printed book. Every value goes in as text.

import { element } from "../dialogs.js";
import { dateOf, stamped, timeBeside } from "./moments.js";

/** @import { Book, Cell, Column, Entry, Journal } from "./record.js" */

const PAGE_WIDTH = 277; // mm, in which the columns' widths are given

/** @type {(tag: string, span: number, text?: string) => HTMLTableCellElement} */
const spanning = (tag, span, text = "") => Object.assign(element(tag, text), { colSpan: span });

/** @type {(cells: Element[], kind?: string) => HTMLElement} */
export function tableRow(cells, kind = "") {
  const row = element("tr", "", kind);
  row.append(...cells);
  return row;
}

/** @type {(cell: Cell, entry: Entry, book: Book) => string} */
function textOf({ text = "", number, moment }, entry, book) {
  if (moment) return book.by_day ? timeBeside(moment, entry.at) : stamped(moment);
  return String(number ?? text);
}

/** @type {(column: Column, entry: Entry, book: Book) => HTMLElement} */
function box(column, entry, book) {
  const made = element("td", "", column.centred ? "centred" : "");
  for (const cell of column.keys.map((key) => entry.cells?.[key] ?? {})) {
    made.append(...(cell.struck ?? []).map((old) => element("div", old, "void")));
    made.append(element("div", textOf(cell, entry, book), entry.void ? "void" : ""));
  }
  if (!column.width)
    made.append(...(entry.marks ?? []).map((mark) => element("div", mark, "mark")));
  return made;
}

const noteText = (/** @type {Entry} */ { note, marks = [] }) => [note, ...marks].join(" ");

/** @type {(entry: Entry | undefined, book: Book) => HTMLElement[]} */
function onPage(entry, book) {
  if (entry?.cells) return book.columns.map((column) => box(column, entry, book));
  return [spanning("td", book.columns.length, entry && noteText(entry))];
}

/** @param {HTMLElement[][]} pages */
function joined(pages) {
  for (const [first] of pages.slice(1)) first.classList.add("fold");
  return tableRow(pages.flat());
}

/**
 * Each page fills from the top by itself, down to the next entry across both.
 * @param {Book} book
 * @param {Entry[]} entries
 */
function* rowsOf(book, entries) {
  const width = book.columns.length * book.sides.length;
  const pages = book.sides.map(() => /** @type {Entry[]} */ ([]));
  function* filled() {
    while (pages.some((page) => page.length)) {
      yield joined(pages.map((page) => onPage(page.shift(), book)));
    }
  }
  let day = "";
  for (const entry of entries) {
    if (book.by_day && day !== dateOf(entry.at)) {
      day = dateOf(entry.at);
      yield* filled();
      yield tableRow([spanning("td", width, day)], "day");
    }
    if (entry.side === undefined) {
      yield* filled();
      yield tableRow([spanning("td", width, noteText(entry))], "across");
    } else (pages[entry.side] ?? pages[0]).push(entry);
  }
  yield* filled();
  if (!entries.length) yield tableRow([spanning("td", width, "Записей нет.")], "across");
}

/** @type {(book: Book, entries: Entry[]) => HTMLElement} */
function table(book, entries) {
  const [made, widths, head, body] = ["table", "colgroup", "thead", "tbody"].map((t) => element(t));
  for (const { width } of book.sides.flatMap(() => book.columns)) {
    const column = widths.appendChild(element("col"));
    if (width) column.style.width = `${(100 * width) / PAGE_WIDTH}%`;
  }
  if (book.sides.length > 1) {
    head.append(joined(book.sides.map((side) => [spanning("th", book.columns.length, side)])));
  }
  head.append(joined(book.sides.map(() => book.columns.map(({ title }) => element("th", title)))));
  body.append(...rowsOf(book, entries));
  made.append(widths, head, body);
  return made;
}

/** @type {(journal: Journal) => HTMLElement[]} */
export const journalPages = ({ title, volumes }) =>
  volumes.flatMap(({ book, rows }) => [
    element("h2", book.title ? `${title}: ${book.title}` : title),
    table(
      book,
      rows.map((row) => row.entry),
    ),
  ]);
