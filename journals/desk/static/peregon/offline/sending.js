// @ts-check
// The way back: a dry run of the notebook, and then the same rows for good.

import { newKey, post } from "../api.js";
import { element } from "../dialogs.js";
import { stamped } from "./moments.js";
import { forget, waiting } from "./notebook.js";
import { byId, changed, onChange, state } from "./state.js";

/** @import { Row } from "./notebook.js" */
/**
 * @typedef {{id: string, outcome: string, detail: string, field: string,
 *   may_give_reason: boolean}} Verdict
 * @typedef {{rows?: Verdict[], gaps?: string[], recorded?: {at: string, text: string}[]}} Report
 */

const PATIENCE = 120_000;
const OUTCOMES = {
  entered: "новых",
  merged: "уже есть в журнале",
  repeated: "отправлено раньше",
  disputed: "расходятся с книгой соседа",
  refused: "не принято",
};
const NO_ANSWER = "Ответа нет. Строки остались в тетради; повторная отправка ничего не удвоит.";

/** The server's last answer, and the rows that it was about. */
let last = { rows: /** @type {Row[]} */ ([]), report: /** @type {Report} */ ({}), said: "" };
/** @type {"" | "asking" | "checked" | "sent"} */
let stage = "";
let isAnnounced = false;

const address = () => `/stations/${encodeURIComponent(state.code)}/notebook`;
const asSent = (/** @type {Row[]} */ rows) => rows.map(({ id, body }) => ({ id, ...body }));
/** @type {(one: Row[], other: Row[]) => boolean} */
const areSame = (one, other) => JSON.stringify(asSent(one)) === JSON.stringify(asSent(other));
const isCurrent = () => areSame(last.rows, waiting());
const isJustSent = () => stage === "sent" && !state.rows?.length;

/** Rows that were just sent stay in view until another is written. */
export function reviewed() {
  const rows = isJustSent() ? last.rows : (state.rows ?? []);
  const isUnchanged = (/** @type {Verdict} */ { id }) => {
    const same = (/** @type {Row} */ row) => row.id === id && !row.struck;
    return areSame(last.rows.filter(same), rows.filter(same));
  };
  const verdicts = (last.report.rows ?? []).filter(isUnchanged);
  return {
    rows,
    verdicts: new Map(verdicts.map((each) => [each.id, each])),
    areSent: isJustSent(),
  };
}

/** @param {Report} report */
function counts({ rows = [] }) {
  return Object.entries(OUTCOMES)
    .map(([outcome, words]) => [words, rows.filter((row) => row.outcome === outcome).length])
    .filter(([, count]) => count)
    .map((each) => each.join(": "))
    .join(", ");
}

/** @param {{status: number, body: any}} answer */
function whyNot({ status, body }) {
  if (body.rows) return `Ничего не записано. Исправьте отмеченные строки (${counts(body)}).`;
  if (status === 401) return "Вход в систему закончился. Войдите снова: тетрадь сохранится.";
  return status && body.detail ? body.detail : NO_ANSWER;
}

/** @param {boolean} isDryRun */
async function send(isDryRun) {
  const rows = waiting();
  const struck = (state.rows ?? []).filter((row) => row.struck);
  stage = "asking";
  last = { rows, report: {}, said: isDryRun ? "Проверяем…" : "Отправляем…" };
  changed();
  const path = isDryRun ? `${address()}?dry_run=true` : address();
  const answer = await post(path, { rows: asSent(rows) }, newKey(), PATIENCE);
  const report = answer.body.entry ?? answer.body;
  if (!answer.ok) {
    last = { rows, report, said: whyNot(answer) };
    stage = "";
  } else if (isDryRun) {
    last = { rows, report, said: `Проверено, пока ничего не записано. Строк ${counts(report)}.` };
    stage = "checked";
  } else {
    // A row that was corrected meanwhile has not been sent as it now stands.
    const taken = waiting().filter((row) => rows.some((each) => areSame([each], [row])));
    await forget([...taken, ...(state.rows ?? []).filter((r) => r.struck && struck.includes(r))]);
    const next = "Теперь подтвердите перегоны на рабочем месте.";
    last = { rows, report, said: `Тетрадь в журнале. Строк ${counts(report)}. ${next}` };
    stage = "sent";
    isAnnounced = false;
  }
  changed();
  byId(stage === "sent" ? "kept-close" : "kept-report").focus();
}

export function drawSending() {
  const isReady = state.isLinked && waiting().length > 0 && stage !== "asking";
  const button = (/** @type {string} */ id) => /** @type {HTMLButtonElement} */ (byId(id));
  button("kept-check").disabled = !isReady;
  button("kept-send").disabled = !(isReady && stage === "checked" && isCurrent());
  byId("kept-sending").hidden = !state.isLinked && !last.said;
  const { gaps = [], recorded = [] } = last.report;
  const texts = [
    last.said,
    ...gaps.map((gap) => `Пропуск в номерах. ${gap}`),
    ...recorded.map(({ at, text }) => `Сосед записал за вас, ${stamped(at)}: ${text}`),
  ];
  const shown = isJustSent() || isCurrent() ? texts.filter(Boolean) : [];
  if (byId("kept-report").textContent !== shown.join("")) {
    byId("kept-report").replaceChildren(...shown.map((text) => element("p", text)));
  }
}

export function startSending() {
  byId("kept-check").addEventListener("click", () => send(true));
  byId("kept-send").addEventListener("click", () => send(false));
}

// However short the outage was, the neighbours must not take the lines for what they were before.
onChange(async () => {
  if (!state.isLinked) isAnnounced = false;
  const isDue = state.isLinked && !isAnnounced && stage !== "asking";
  if (!(isDue && state.record?.start?.may_send && waiting().some((row) => row.unlinked))) return;
  isAnnounced = true;
  isAnnounced = (await post(address(), { rows: [], more: true })).ok;
});
