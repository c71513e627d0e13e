// @ts-check
// The screen that needs no server: the last record's pages, the reserve of blanks and the notebook.

import { element } from "../dialogs.js";
import { clockText, iso, now } from "../time.js";
import { journalPages } from "./books.js";
import { openEntry, startEntry, toFirstField } from "./entry.js";
import { grid } from "./grid.js";
import { stamped, timeBeside } from "./moments.js";
import { waiting } from "./notebook.js";
import { parsed, printBook, printReserve, printSheet } from "./printing.js";
import { drawSending, reviewed, startSending } from "./sending.js";
import { byId, onChange, state } from "./state.js";

/** @import { Kept } from "./record.js" */

const MOST_COPIES = 50;
const UNLINKED =
  "Нет связи с сервером. Обстановка могла измениться: сверяйте её с соседями по телефону. Тетрадь ничего не проверяет и не разрешает.";
const LINKED =
  "Связь с сервером есть. Строки тетради попадут в журнал, когда вы проверите и отправите их.";
const BEHIND = "Позже были ещё записи, которые браузер не успел получить.";
const OUTRUN = "Строки тетради здесь не учтены: смотрите их.";
export const dialog = /** @type {HTMLDialogElement} */ (byId("kept"));
let page = "sheet";
/** @type {unknown[]} What the open page was drawn from. */
let drawn = [];

const earlierBox = () => /** @type {HTMLInputElement} */ (byId("kept-earlier").firstElementChild);
const shownRecord = () => (earlierBox().checked && state.earlier) || state.record;
const hasNotebook = () => Boolean(state.record?.start && state.record.stationery.pads.length);

/** @type {(target: HTMLElement, text: string) => void} */
function say(target, text) {
  if (target.textContent !== text) target.textContent = text;
  target.hidden = !text;
}

export function troubleWords() {
  const { record, rows } = state.trouble;
  if (rows) {
    return `${rows}: строки с отметкой «не сохранена» пропадут, если закрыть или обновить страницу. Напечатайте тетрадь или ведите её на бумаге.`;
  }
  return (
    record &&
    `${record}: без сервера последняя запись будет видна, только пока открыта эта страница.`
  );
}

/** @param {Kept} record */
function reserve(record) {
  const form = element("form", "", "row reserve");
  const copies = Object.assign(element("input"), { type: "number", required: true, value: 5 });
  Object.assign(copies, { min: 1, max: MOST_COPIES });
  form
    .appendChild(element("label", "", "field"))
    .append(element("span", "Сколько бланков"), copies);
  for (const name of Object.keys(record.stationery.blanks)) {
    form.append(Object.assign(element("button", `Напечатать ${name}`), { value: name }));
  }
  form.addEventListener("submit", (/** @type {SubmitEvent} */ event) => {
    event.preventDefault();
    const { value } = /** @type {HTMLButtonElement} */ (event.submitter);
    printReserve(record, value, copies.valueAsNumber, dialog);
  });
  return [element("h2", "Пустые бланки для заполнения от руки"), form];
}

/** @type {(record: Kept) => Node[]} */
function contents(record) {
  const journal = record.journals.find((each) => each.name === page);
  if (journal) return journalPages(journal);
  if (page === "reserve") return reserve(record);
  if (page === "sheet") return [...parsed(record.sheet).body.childNodes];
  const { rows, verdicts, areSent } = reviewed();
  return [element("h2", "Тетрадь"), grid(rows, verdicts, areSent)];
}

/** @param {Kept} record */
function drawTabs(record) {
  const tabs = [
    ...(hasNotebook() ? [["notebook", "Тетрадь"]] : []),
    ["sheet", "Обстановка"],
    ...record.journals.map(({ name, tab }) => [name, tab]),
    ["reserve", "Пустые бланки"],
  ];
  if (!tabs.some(([name]) => name === page)) page = "sheet";
  const box = byId("kept-tabs");
  if (box.children.length !== tabs.length) {
    box.replaceChildren(
      ...tabs.map(([value, text]) => Object.assign(element("button", text), { value })),
    );
  }
  for (const tab of box.querySelectorAll("button")) tab.ariaPressed = String(tab.value === page);
}

/** @param {Kept} record */
function drawLines({ at, lines, isBehind }) {
  const items = lines.map(({ name, was }) => {
    const item = element("li");
    item.append(element("span", name), element("b", `на ${timeBeside(at, iso(now()))} ${was}`));
    return item;
  });
  byId("kept-lines").replaceChildren(
    ...items,
    ...(isBehind ? [element("li", BEHIND, "behind")] : []),
    ...(waiting().length ? [element("li", OUTRUN, "behind")] : []),
  );
}

/** @param {Kept} record */
function drawPage(record) {
  const box = byId("kept-page");
  const { rows, verdicts } = reviewed();
  const journal = record.journals.find((each) => each.name === page);
  const sources = { notebook: [rows, JSON.stringify([...verdicts])], sheet: [record.sheet] };
  const from = [page, ...(Reflect.get(sources, page) ?? [journal])];
  if (from.every((each, index) => each === drawn[index])) return;
  const wasAtEnd = box.scrollHeight - box.scrollTop - box.clientHeight < 40;
  const isTurned = page !== drawn[0];
  drawn = from;
  box.className = page;
  box.replaceChildren(...contents(record));
  if (isTurned) box.scrollTop = 0;
  if (page !== "sheet" && (isTurned || wasAtEnd)) box.scrollTop = box.scrollHeight;
  box.querySelector(".refused")?.scrollIntoView({ block: "nearest" });
}

function draw() {
  if (!dialog.open) return;
  const record = shownRecord();
  say(byId("kept-link"), state.isLinked ? LINKED : UNLINKED);
  byId("kept-link").className = state.isLinked ? "notice good" : "offline-banner";
  const absent = "В этом браузере нет последней записи станции. Ведите журналы на бумаге.";
  say(byId("kept-trouble"), record || state.isLinked ? troubleWords() : absent);
  say(byId("kept-title"), record ? `${record.name} · запись на ${stamped(record.at)}` : "Тетрадь");
  if (!record) return;
  byId("kept-earlier").hidden = !state.earlier;
  const earlier = state.earlier && `Запись до отката сервера, на ${stamped(state.earlier.at)}`;
  say(byId("kept-earlier-at"), earlier ?? "");
  drawTabs(record);
  drawLines(record);
  byId("kept-print").hidden = page === "reserve";
  byId("kept-notebook").hidden = page !== "notebook";
  if (page === "notebook") {
    openEntry(/** @type {Kept} */ (state.record).stationery.pads);
    drawSending();
  }
  drawPage(record);
}

function print() {
  const record = shownRecord();
  if (record && page === "sheet") printSheet(record, dialog);
  else if (record) printBook(record, contents(record), dialog);
}

function build() {
  dialog.append(/** @type {HTMLTemplateElement} */ (byId("kept-frame")).content);
  const tick = () => say(byId("kept-clock"), clockText());
  setInterval(tick, 250);
  tick();
  byId("kept-tabs").addEventListener("click", ({ target }) => {
    if (target instanceof HTMLButtonElement) openKept(target.value);
  });
  byId("kept-print").addEventListener("click", print);
  byId("kept-close").addEventListener("click", () =>
    dialog.dispatchEvent(new Event("peregon:back")),
  );
  earlierBox().addEventListener("change", draw);
  startEntry();
  startSending();
}

/** @param {string} wanted "notebook", "sheet", "reserve" or a journal's name */
export function openKept(wanted) {
  if (!byId("kept-page")) build();
  page = wanted;
  if (!dialog.open) dialog.showModal();
  draw();
  if (page === "notebook" && hasNotebook()) toFirstField();
}

onChange(draw);
