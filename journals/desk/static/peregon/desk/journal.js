// Which journal lies open, kept scrolled to its newest entry unless the officer has scrolled away.

import { show } from "../live.js";

const NEAR_THE_END = 40;
const { desk, station } = document.getElementById("desk").dataset;
const journal = document.getElementById("journal");
const day = document.getElementById("day");
const print = document.getElementById("print");
let tab = "trains";
let book = "";
let following = true;

function open() {
  const query = { ...(day.value && { date: day.value }), ...(tab === "telephonograms" && book && { book }) };
  const search = (more) => new URLSearchParams({ ...query, ...more });
  for (const button of document.querySelectorAll("[data-tab]")) {
    button.setAttribute("aria-pressed", button.dataset.tab === tab);
  }
  print.search = new URLSearchParams({ ...(day.value && { date: day.value }), ...(tab !== "graph" && { journal: tab }) });
  following = true;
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
day.addEventListener("change", () => (!day.value || day.value >= "2015") && open());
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
