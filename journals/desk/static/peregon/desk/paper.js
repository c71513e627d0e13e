// Copying entries from paper: every command then carries the time typed in the paper bar.

import { FieldError } from "../fields.js";
import { addToEveryCommand } from "../forms.js";
import { iso, typedMoment } from "../time.js";

const toggle = document.getElementById("paper");
const bar = document.getElementById("paper-bar");
const time = document.getElementById("paper-time");
const late = document.getElementById("paper-late");

function stated() {
  const at = bar.hidden ? null : typedMoment(time.value);
  return at === null ? {} : { at: iso(at), ...(late.checked && { late: true }) };
}

// The desk's parts are worked out for that time too.
export function address(part, query = {}) {
  const search = new URLSearchParams({ ...query, ...stated() }).toString();
  return `${document.getElementById("desk").dataset.desk}/${part}${search && `?${search}`}`;
}

addToEveryCommand(() => {
  if (!bar.hidden && !stated().at) {
    throw new FieldError(time, "Укажите время записи с бумаги: 14:20 или 20.12 14:20.");
  }
  return stated();
});

const changed = () => document.dispatchEvent(new Event("peregon:paper"));
toggle.addEventListener("click", () => {
  bar.hidden = !bar.hidden;
  toggle.setAttribute("aria-expanded", !bar.hidden);
  if (!bar.hidden) time.focus();
  changed();
});
bar.addEventListener("change", changed);
