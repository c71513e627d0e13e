// @ts-check
// Printing with no server: a page is laid out in a hidden frame, by the printed forms' own styles.

import { element } from "../dialogs.js";
import { stamped } from "./moments.js";

/** @import { Kept } from "./record.js" */

const FRAME_KEPT_FOR = 120_000;
const BOOK_STYLE = `
  @page { size: A4 landscape; margin: 10mm 10mm 14mm }
  html { font-size: 8pt; line-height: 9.5pt }
  th { font-size: 6.5pt; line-height: 7.5pt }
  th, td { padding: 0.4mm }
  .void { text-decoration: line-through }
  .mark, .across { font-style: italic }
  .across, .day { text-align: center }
  .fold { border-left-width: 2pt }
  .no-print { display: none }`;
// A browser paints nothing in the margins.
const BLANK_STYLE = ".paper { top: 0; left: 0; width: 100%; height: 100% }";
// Loaded while the server answers. The one face that pages have stands in for the blanks' serif.
const faces = Object.entries({ 400: "Regular", 700: "Bold" }).flatMap(([weight, name]) => {
  const source = `url("${new URL(`../../fonts/PT_Sans-Web-${name}.ttf`, import.meta.url)}")`;
  return ["PT Sans", "PT Serif"].map((family) => new FontFace(family, source, { weight }));
});
// Without one, the browser prints in a face of its own.
for (const face of faces) face.load().catch(() => {});

/** The server has escaped all that users wrote in it. */
export const parsed = (/** @type {string} */ html) =>
  new DOMParser().parseFromString(html, "text/html");

/** @type {(page: Document, style: string, host: Element) => void} */
function printPage(page, style, host) {
  const frame = Object.assign(element("iframe", "", "print-frame"), {
    title: "Лист для печати",
    tabIndex: -1,
  });
  const focused = /** @type {HTMLElement} */ (document.activeElement);
  host.append(frame);
  const inside = frame.contentWindow;
  inside.document.write("<!doctype html>");
  inside.document.close();
  // The pages' security policy refuses a <style> element.
  const sheet = new inside.CSSStyleSheet();
  sheet.replaceSync(style);
  inside.document.documentElement.replaceWith(page.documentElement);
  inside.document.adoptedStyleSheets = [sheet];
  for (const face of faces) if (face.status === "loaded") inside.document.fonts.add(face);
  inside.print();
  focused.focus();
  setTimeout(() => frame.remove(), FRAME_KEPT_FOR);
}

/** @type {(record: Kept, host: Element) => void} */
export const printSheet = ({ sheet, stationery }, host) =>
  printPage(parsed(sheet), stationery.styles.situation, host);

/** @type {(record: Kept, parts: Node[], host: Element) => void} */
export function printBook({ name, at, stationery }, parts, host) {
  const page = parsed('<html lang="ru"></html>');
  const training = "training" in document.documentElement.dataset ? "УЧЕБНЫЙ · " : "";
  const origin = `Напечатано из браузера. Последняя запись с сервера — на ${stamped(at)} (мск).`;
  page.body.append(element("h1", training + name), element("p", origin), ...parts);
  printPage(page, stationery.styles.situation + BOOK_STYLE, host);
}

/** @type {(record: Kept, form: string, copies: number, host: Element) => void} */
export function printReserve({ stationery }, form, copies, host) {
  const page = parsed(stationery.blanks[form]);
  const blank = /** @type {Element} */ (page.body.lastElementChild);
  page.body.append(...Array.from({ length: copies - 1 }, () => blank.cloneNode(true)));
  printPage(page, stationery.styles.blank + BLANK_STYLE, host);
}
