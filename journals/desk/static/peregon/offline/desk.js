// @ts-check
// Ties the last record and the notebook to the live desk.

import { isOffline, isSentAway, refresh } from "../live.js";
import { keepRecord } from "./keeping.js";
import { loadRows, waiting } from "./notebook.js";
import { byId, changed, onChange, state } from "./state.js";
import { dialog, openKept, troubleWords } from "./view.js";

// Duty is taken before a notebook can be sent, and what only stops trains waits for nothing.
const NEVER_HELD = /\/(shifts|shifts\/hand-over|obstructions|outages)$/;
const NEEDS_SERVER = "a:not([href^='blob:']), [data-tab], [data-menu]";
let isHeld = false;

/** While rows wait, the journal is behind the lines: none reads free, and commands wait too. */
async function followRows() {
  if (!state.rows) return;
  const { length } = waiting();
  const banner = byId("notebook-waits");
  banner.hidden = !length;
  const text = `В тетради есть неотправленные строки: ${length}. Пока их нет в журнале, состояние путей неизвестно.`;
  /** @type {Element} */ (banner.firstElementChild).textContent = text;
  if (length) isHeld = true;
  else if (isHeld) {
    isHeld = false;
    await refresh();
  } else if (document.body.dataset.notebook) return;
  document.body.dataset.notebook = waiting().length ? "waits" : "empty";
}

/** @param {SubmitEvent} event */
function holdCommand(event) {
  const { calls } = /** @type {HTMLElement} */ (event.target).dataset;
  if (!calls || !waiting().length || NEVER_HELD.test(JSON.parse(calls)[0]?.path ?? "")) return;
  event.preventDefault();
  event.stopPropagation();
  openKept("notebook");
}

/** With no server, a link would lead to the browser's error page, and the desk would be lost. */
function turnToKept(/** @type {MouseEvent} */ event) {
  const target = /** @type {Element} */ (event.target);
  const asked = target.closest("[data-kept]")?.getAttribute("data-kept");
  const needsServer = isOffline() && target.closest(NEEDS_SERVER);
  if (!asked && !needsServer) return;
  event.preventDefault();
  event.stopPropagation();
  const otherwise = target.closest("[data-menu]") ? "notebook" : "sheet";
  openKept(asked ?? target.closest("[data-tab]")?.getAttribute("data-tab") ?? otherwise);
}

state.code = byId("desk").dataset.station ?? "";
state.isLinked = true;
document.addEventListener("peregon:link", () => {
  if (state.isLinked !== isOffline()) return;
  state.isLinked = !isOffline();
  changed();
});
document.addEventListener("submit", holdCommand, true);
document.addEventListener("click", turnToKept, true);
dialog.addEventListener("peregon:back", () => dialog.close());
// On plain HTTP nothing can bring the page back.
addEventListener("beforeunload", (event) => {
  if (isOffline() && !navigator.serviceWorker?.controller && !isSentAway()) event.preventDefault();
});
onChange(followRows);
onChange(() => {
  const notice = byId("store-trouble");
  if (notice.textContent !== troubleWords()) notice.textContent = troubleWords();
  notice.hidden = !notice.textContent;
});
loadRows();
keepRecord();
// Where there is none, an open tab still works.
navigator.serviceWorker?.register("/offline-worker.js").catch(() => {});
