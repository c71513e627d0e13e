// Which journal lies open, kept scrolled to its newest entry unless the officer has scrolled away.

import { show } from "../live.js";
import { DAY, iso, now, typedMoment } from "../time.js";

const NEAR_THE_END = 40;
const CHANGED_BY = {
  trains: "movement. train",
  telephonograms: "telephonogram",
  orders: "order.",
  warnings: "warning.",
  permits: "permit.",
  graph: "movement. train. line.",
};
const { desk, station } = document.getElementById("desk").dataset;
const journal = document.getElementById("journal");
const day = document.getElementById("day");
const print = document.getElementById("print");
let tab = "trains";
let book = "";
let following = true;

const typedDay = () => (day.value.trim() ? typedMoment(`${day.value} 12:00`) : null);
const dayText = (time) => iso(time).slice(0, 10).split("-").reverse().join(".");

function open() {
  const typed = typedDay();
  day.setAttribute("aria-invalid", Boolean(day.value) && typed === null);
  const date = typed === null ? {} : { date: iso(typed).slice(0, 10) };
  const query = { ...date, ...(tab === "telephonograms" && book && { book }) };
  const search = (more) => new URLSearchParams({ ...query, ...more });
  for (const button of document.querySelectorAll("[data-tab]")) {
    button.setAttribute("aria-pressed", button.dataset.tab === tab);
  }
  print.search = new URLSearchParams({ ...date, ...(tab !== "graph" && { journal: tab }) });
  following = true;
  journal.dataset.on = `shift. history. ${CHANGED_BY[tab]}`;
  show(journal, tab === "graph" ? `/graph/fragment?${search({ station })}` : `${desk}/${tab}?${search()}`);
}

const toNewest = () => following && tab !== "graph" && (journal.scrollTop = journal.scrollHeight);

document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-tab], [data-book]");
  if (!button) return;
  tab = button.dataset.tab ?? tab;
  book = button.dataset.book ?? "";
  open();
});
for (const button of document.querySelectorAll("[data-days]")) {
  button.addEventListener("click", () => {
    const wanted = dayText((typedDay() ?? now()) + button.dataset.days * DAY);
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
document.addEventListener("peregon:updated", toNewest);
new ResizeObserver(toNewest).observe(journal);
open();
