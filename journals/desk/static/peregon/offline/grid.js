// @ts-check
// The notebook's rows in the paper books' columns, each with what the server said of it.

import { element } from "../dialogs.js";
import { tableRow } from "./books.js";
import { correct } from "./entry.js";
import { dateOf, hm } from "./moments.js";
import { isRefused, isSaving, write } from "./notebook.js";

/** @import { Row } from "./notebook.js" */
/** @import { Verdict } from "./sending.js" */

/** @type {[string, number, (row: Row) => string | number | false | undefined][]} */
const COLUMNS = [
  ["Время", 4.5, ({ body }) => hm(body.at)],
  ["Перегон", 11, ({ shown }) => shown.section],
  ["Запись", 10, ({ shown }) => shown.kind],
  ["Поезд", 5, ({ body }) => body.train],
  ["№ исх.", 3.5, ({ body }) => body.type === "telephonogram" && body.number],
  ["№ вх.", 3.5, ({ body }) => body.incoming?.number],
  ["№ бланка", 4.5, ({ body }) => body.type !== "telephonogram" && body.number],
  ["Путь", 3.5, ({ body }) => body.station_track],
  ["Содержание", 0, ({ shown }) => shown.text],
  ["ДСП", 8.5, ({ body }) => body.signed_by],
  ["Сосед, ДНЦ", 8.5, ({ body }) => body.incoming?.signed_by ?? body.received_by],
];
const LAST_WIDTH = 13;

/** @type {(label: string, row: Row, act: () => unknown) => HTMLElement} */
function button(label, row, act) {
  const made = Object.assign(element("button", label, "quiet"), { type: "button", onclick: act });
  made.setAttribute("aria-label", `${label}: ${hm(row.body.at)}, ${row.shown.kind}`);
  return made;
}

/** @type {(row: Row, verdict?: Verdict) => HTMLElement[]} */
function actions(row, verdict) {
  if (row.struck) return [button("Вернуть", row, () => write({ ...row, struck: false }))];
  const field = verdict?.field || (verdict?.may_give_reason ? "irregular" : "");
  return [
    ...(isRefused(row) ? [element("span", "не сохранена", "tag bad")] : []),
    button("Исправить", row, () => correct(row, field)),
    button("Зачеркнуть", row, () => write({ ...row, struck: true })),
  ];
}

/** @type {(text: string, kind: string) => HTMLElement} */
const across = (text, kind) =>
  tableRow([Object.assign(element("td", text), { colSpan: COLUMNS.length + 1 })], kind);

/** @param {Verdict} verdict */
function verdictText({ detail, may_give_reason: mayGiveReason }) {
  const way = "Если так и было, нажмите «Исправить» и укажите причину нарушения.";
  return mayGiveReason ? `${detail} ${way}` : detail;
}

/**
 * @param {Row[]} rows
 * @param {Map<string, Verdict>} verdicts
 * @param {boolean} areSent
 */
export function grid(rows, verdicts, areSent) {
  const [table, widths, head, body] = ["table", "colgroup", "thead", "tbody"].map((t) =>
    element(t),
  );
  for (const width of [...COLUMNS.map(([, each]) => each), LAST_WIDTH]) {
    widths.appendChild(element("col")).style.width = width ? `${width}%` : "";
  }
  head.append(tableRow([...COLUMNS, ["Отметки"]].map(([title]) => element("th", title))));
  rows.forEach((row, index) => {
    const day = dateOf(row.body.at);
    if (!index || day !== dateOf(rows[index - 1].body.at)) body.append(across(day, "day"));
    const verdict = verdicts.get(row.id);
    const cells = COLUMNS.map(([, , value]) =>
      element("td", String(value(row) || ""), row.struck ? "void" : ""),
    );
    const last = element("td", areSent ? "отправлена" : "");
    if (!areSent) last.appendChild(element("div", "", "no-print")).append(...actions(row, verdict));
    body.append(tableRow([...cells, last], isSaving(row) ? "saving" : "written"));
    if (verdict) body.append(across(verdictText(verdict), `verdict ${verdict.outcome}`));
  });
  if (!rows.length) body.append(across("Тетрадь пуста.", "across"));
  table.append(widths, head, body);
  return table;
}
