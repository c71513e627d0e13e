// @ts-check
// Which journal lies open, kept scrolled to its newest entry unless the officer has scrolled away.

import { show } from "../live.js";
import { DAY, iso, now, typedMoment } from "../time.js";

const NEAR_THE_END = 40;
const OF_EVERY_BOOK = "shift. dispatcher_shift. station. section. paper. history.";
const byId = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
const { desk, station = "" } = byId("desk").dataset;
const journal = byId("journal");
const day = /** @type {HTMLInputElement} */ (byId("day"));
const print = /** @type {HTMLAnchorElement} */ (byId("print"));
const tabs = /** @type {HTMLElement[]} */ ([...document.querySelectorAll("[data-tab]")]);
let tab = tabs[0];
let book = "";
let following = true;

const isGraph = () => tab.dataset.tab === "graph";
const typedDay = () => (day.value.trim() ? typedMoment(`${day.value} 12:00`) : null);
const dayText = (/** @type {number} */ time) =>
  iso(time).slice(0, 10).split("-").reverse().join(".");

function open() {
  const typed = typedDay();
  const { tab: name = "", changedBy } = tab.dataset;
  const search = (/** @type {Record<string, string>} */ more) =>
    `?${new URLSearchParams(typed === null ? more : { date: iso(typed).slice(0, 10), ...more })}`;
  day.setAttribute("aria-invalid", String(day.value !== "" && typed === null));
  for (const each of tabs) each.setAttribute("aria-pressed", String(each === tab));
  print.search = search(isGraph() ? {} : { journal: name });
  following = true;
  journal.dataset.on = `${OF_EVERY_BOOK} ${changedBy}`;
  if (isGraph()) journal.scrollTop = 0;
  if (isGraph()) show(journal, `/graph/fragment${search({ station })}`);
  else show(journal, `${desk}/${name}${search(book ? { book } : {})}`);
}

function toNewest() {
  if (following && !isGraph()) journal.scrollTop = journal.scrollHeight;
}

document.addEventListener("click", ({ target }) => {
  const button = target instanceof Element && target.closest("[data-tab], [data-book]");
  if (!(button instanceof HTMLElement)) return;
  if (button.dataset.tab) tab = button;
  book = button.dataset.book ?? "";
  open();
});
for (const button of document.querySelectorAll("[data-days]")) {
  button.addEventListener("click", () => {
    const wanted = dayText((typedDay() ?? now()) + Number(button.getAttribute("data-days")) * DAY);
    day.value = wanted === dayText(now()) ? "" : wanted;
    open();
  });
}
day.addEventListener("change", open);
for (const name of ["wheel", "keyup", "pointerup", "touchend"]) {
  journal.addEventListener(name, () =>
    setTimeout(() => {
      following = journal.scrollHeight - journal.scrollTop - journal.clientHeight < NEAR_THE_END;
    }, 200),
  );
}
document.addEventListener("peregon:updated", (event) => {
  if (/** @type {CustomEvent} */ (event).detail.region === journal) toNewest();
});
new ResizeObserver(toNewest).observe(journal);
open();
