// @ts-check
// A page left open across an upgrade loads itself anew, as soon as that costs nobody any typing.

import { element, toast } from "./dialogs.js";

export const { release } = document.documentElement.dataset;

function isInUse() {
  const inputs = document.querySelectorAll("input:focus, form:focus-within input");
  const typed = /** @type {HTMLInputElement[]} */ ([...inputs]).some(
    (input) => input.value !== input.defaultValue,
  );
  return typed || document.querySelector("dialog[open], body.busy, body.unsaved, .print-frame");
}

/** True if the page is to be loaded anew now. */
export function isOutdated(/** @type {Response} */ response) {
  if ((response.headers.get("Peregon-Release") ?? release) === release) return false;
  if (!isInUse()) return true;
  toast(element("p", "«Перегон» обновлён. Закончите запись: страница обновится сама."));
  return false;
}
