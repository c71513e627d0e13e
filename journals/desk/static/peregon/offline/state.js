// @ts-check
// What the parts of the page share. Whoever changes it says so, and each part draws itself again.

/** @import { Kept } from "./record.js" */
/** @import { Row } from "./notebook.js" */

export const state = {
  code: "",
  /** @type {Kept | null} */
  record: null,
  /** @type {Kept | null} the record from before the server lost entries */
  earlier: null,
  /** @type {Row[] | null} null until the store has been read */
  rows: null,
  isLinked: false,
  /** Why the last record could not be stored, and why a row could not. */
  trouble: { record: "", rows: "" },
};

const changes = new EventTarget();
export const changed = () => changes.dispatchEvent(new Event("change"));
export const onChange = (/** @type {() => void} */ draw) =>
  changes.addEventListener("change", draw);

export const byId = (/** @type {string} */ id) =>
  /** @type {HTMLElement} */ (document.getElementById(id));
