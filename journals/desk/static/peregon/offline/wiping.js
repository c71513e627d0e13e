// @ts-check
// On every page: the browser keeps nothing that the person signed in may not read.

import { element, toast } from "../dialogs.js";
import { drop, readAll, tabs } from "./store.js";

const { user, stations = "" } = document.body.dataset;
const signOut = document.querySelector('form[action="/logout"]');
// A store that cannot be opened holds nothing to wipe.
const ignore = () => {};

/** @param {(record: import("./record.js").Kept) => boolean} isUnwanted */
async function wipeRecords(isUnwanted) {
  for (const record of (await readAll("records")).filter(isUnwanted)) {
    await drop("records", record.id);
  }
}

/** A station's record stays for as long as its notebook has rows to send. */
async function wipeAllThatIsSent() {
  const rows = await readAll("rows");
  const waiting = new Set(rows.filter((row) => !row.struck).map((row) => row.station));
  await wipeRecords((record) => !waiting.has(record.code));
  for (const row of rows) if (!waiting.has(row.station)) await drop("rows", row.id);
}

async function remindOfRows() {
  const { length } = (await readAll("rows")).filter((row) => !row.struck);
  const text = `В этом браузере осталась неотправленная тетрадь, строк: ${length}. Её отправит дежурный этой станции, когда войдёт.`;
  if (length) document.querySelector("main")?.prepend(element("p", text, "notice bad"));
}

signOut?.addEventListener("submit", async (event) => {
  event.preventDefault();
  if (document.body.classList.contains("offline")) {
    return toast(element("p", "Без связи с сервером выйти нельзя. Смену запишите в тетради."));
  }
  if (document.body.classList.contains("unsaved")) {
    return toast(element("p", "В тетради есть несохранённые строки. Сначала отправьте их."));
  }
  tabs.postMessage("left");
  document.dispatchEvent(new Event("peregon:left"));
  await wipeAllThatIsSent().catch(ignore);
  /** @type {HTMLFormElement} */ (signOut).submit();
});

async function wipeOthers() {
  const own = stations.split(" ");
  if (user) await wipeRecords((record) => record.user !== user || !own.includes(record.code));
}

/** Settles once nothing of another person's is left. */
export const wiped = wipeOthers().catch(ignore);
if (!user && location.pathname === "/login") remindOfRows().catch(ignore);
