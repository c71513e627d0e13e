// @ts-check
// The line in which a row of the notebook is written or corrected. It checks no rule.

import { newKey } from "../api.js";
import { element } from "../dialogs.js";
import { bodyOf, FieldError, labelOf, showConditionalFields } from "../fields.js";
import { iso, now, typedMoment } from "../time.js";
import { filledIn, inputFor, inWords, refill } from "./inputs.js";
import { stamped } from "./moments.js";
import { write } from "./notebook.js";
import { byId, state } from "./state.js";
import { sectionOf, suggested, words } from "./suggestions.js";

/** @import { Field, Input } from "./inputs.js" */
/** @import { Row } from "./notebook.js" */
/** @import { Kept } from "./record.js" */
/**
 * @typedef {{key: string, group: string, label: string, fixed: Record<string, string>,
 *   fields: Field[], more?: Field[], has_train?: boolean, series?: string, address?: string,
 *   words?: Record<string, string>, then?: string}} RowKind
 * @typedef {{section: string, name: string, kinds: RowKind[]}} Pad
 */

// The second half of a double click, or a bouncing Enter, must not write the next row too.
const SETTLING = 450;
const IN_COLUMNS = /^(number|signed_by|received_by|incoming\..*|station_track)$/;
const IN_WORDS = /^(time|to_km|banker|banker_km|then_request|staffs)$/;
const plain = { value: "", required: false, choices: [], when: "", size: 0, hint: "" };
/** @type {Field[]} */
const ANY_ROW = [{ ...plain, name: "irregular", label: "Нарушение, причина", kind: "text" }];
/** @type {Field} */
const KEEPS = { ...plain, name: "keep_number", label: "поезд сохраняет номер", kind: "flag" };
const KEEPS_NUMBER = /^(.* (request|departed|passed)|departure|arrival|pass|DU-(5[0246]|64))$/;

const form = () => /** @type {HTMLFormElement} */ (byId("kept-entry"));
const input = (/** @type {string} */ name) => /** @type {Input} */ (byId(`kept-${name}`));
const timeInput = () => /** @type {HTMLInputElement} */ (form().elements.namedItem("at"));
const outcome = () => /** @type {HTMLElement} */ (form().querySelector(".outcome"));
const more = () => /** @type {HTMLDetailsElement} */ (form().querySelector("details"));
/** @type {Row | null} */
let corrected = null;
let writtenAt = -SETTLING;
/** @type {Pad[]} */
let pads = [];

const pad = () => pads.find((each) => each.section === input("section").value) ?? pads[0];
const rowKind = () =>
  pad().kinds.find((each) => each.key === input("kind").value) ?? pad().kinds[0];

function writing() {
  return {
    record: /** @type {Kept} */ (state.record),
    kind: rowKind(),
    section: pad().section,
    train: rowKind().has_train === false ? "" : input("train").value.trim(),
    at: iso(typedMoment(timeInput().value) ?? now()),
  };
}

/** @param {ReturnType<typeof writing>} row */
function wordsSoFar(row) {
  /** @type {Record<string, any>} */
  const typed = Object.fromEntries(filledIn(form()).map((each) => [each.name, each.value.trim()]));
  const time = typedMoment(typed.time ?? "", { around: Date.parse(row.at) });
  return words(row, { ...typed, time: time && iso(time) });
}

/** Fills whatever the officer has not typed in. */
export function suggest() {
  const row = writing();
  for (const [name, value] of Object.entries(suggested(row))) {
    const found = form().elements.namedItem(name);
    if (found instanceof HTMLInputElement && !("typed" in found.dataset)) {
      found.value = String(value ?? "");
    }
  }
  showConditionalFields(form());
  const text = wordsSoFar(row);
  byId("kept-words").textContent = text && `«${text}»`;
  // With the server at hand, a row is being copied from paper, and «now» would be a slip.
  timeInput().dataset.kind = state.isLinked ? "time" : "time_now";
  timeInput().required = state.isLinked;
  timeInput().placeholder = state.isLinked ? "20.12 14:20" : "сейчас";
}

function layOutFields() {
  const { key, fields, more: rare = [], has_train: hasTrain = true } = rowKind();
  input("train").disabled = !hasTrain;
  byId("kept-fields").replaceChildren(...fields.map(inputFor));
  const parity = KEEPS_NUMBER.test(key) ? [KEEPS] : [];
  byId("kept-more").replaceChildren(...[...rare, ...parity, ...ANY_ROW].map(inputFor));
  outcome().replaceChildren();
  suggest();
}

/** @param {string} chosen */
function layOutKinds(chosen = input("kind").value) {
  /** @type {Map<string, HTMLElement>} */
  const groups = new Map();
  for (const { key, group, label } of pad().kinds) {
    if (!groups.has(group)) groups.set(group, Object.assign(element("optgroup"), { label: group }));
    groups.get(group)?.append(new Option(label, key, false, key === chosen));
  }
  input("kind").replaceChildren(...groups.values());
  layOutFields();
}

export function toFirstField() {
  const first = input("train").disabled ? timeInput() : input("train");
  first.focus();
  if (first instanceof HTMLInputElement) first.select();
}

/** A date that was typed stays for the next row. */
function startNext(key = input("kind").value) {
  const date = corrected ? "" : /^\s*\d+[./]\d+(?:[./]\d{4})?,?\s/.exec(timeInput().value)?.[0];
  timeInput().value = date ?? "";
  corrected = null;
  byId("kept-cancel").hidden = true;
  more().open = false;
  layOutKinds(key);
  toFirstField();
}

/** @returns {Row} */
function typedRow() {
  const row = writing();
  const { kind, section, train, at } = row;
  if (kind.has_train !== false && !train) throw new FieldError(input("train"), "Наберите номер.");
  // The other times lie around the row's own, which may be days ago.
  const body = bodyOf(form(), { ...kind.fixed, ...(train && { train }) }, Date.parse(at));
  const filled = filledIn(form()).filter((each) => each.name !== "at");
  const details = filled
    .filter(({ name }) => !IN_COLUMNS.test(name) && !(kind.words && IN_WORDS.test(name)))
    .map(inWords);
  return {
    id: corrected?.id ?? newKey(),
    station: state.code,
    written: corrected?.written ?? Date.now(),
    unlinked: corrected?.unlinked ?? !state.isLinked,
    section,
    kind: kind.key,
    series: kind.series ?? "",
    body,
    typed: filled.map((each) => [each.name, each.value]),
    shown: {
      section: kind.key === "note" ? "" : pad().name,
      kind: kind.label,
      text: [wordsSoFar(row), ...details].filter(Boolean).join(". "),
    },
  };
}

/** @type {(wrong: Input, message: string) => void} */
function blame(wrong, message) {
  if (more().contains(wrong)) more().open = true;
  wrong.setAttribute("aria-invalid", "true");
  wrong.focus();
  outcome().replaceChildren(element("p", `${labelOf(wrong)}. ${message}`));
}

/** @param {SubmitEvent} event */
function submit(event) {
  event.preventDefault();
  if (event.timeStamp - writtenAt < SETTLING && !form().dataset.touched) return;
  for (const each of form().querySelectorAll("[aria-invalid]")) {
    each.removeAttribute("aria-invalid");
  }
  try {
    write(typedRow());
  } catch (error) {
    if (!(error instanceof FieldError)) throw error;
    return blame(error.input, error.message);
  }
  writtenAt = event.timeStamp;
  form().dataset.touched = "";
  startNext((!corrected && rowKind().then) || undefined);
}

/** @param {Event} event */
function follow({ target }) {
  form().dataset.touched = "yes";
  if (target === input("kind")) return layOutFields();
  if (target === input("section")) return layOutKinds();
  if (target === input("train") && !corrected) {
    const section = sectionOf(/** @type {Kept} */ (state.record), input("train").value);
    if (section && section !== pad().section) {
      input("section").value = section;
      return layOutKinds();
    }
  }
  /** @type {Input} */ (target).dataset.typed = "";
  suggest();
}

/** @type {(row: Row, field?: string) => void} */
export function correct(row, field = "") {
  corrected = row;
  input("section").value = row.section;
  input("train").value = row.body.train ?? "";
  layOutKinds(row.kind);
  refill(form(), [["at", stamped(row.body.at)], ...row.typed]);
  suggest();
  byId("kept-cancel").hidden = false;
  const named = form().querySelector(`[name^="${CSS.escape(field || "at")}"]`);
  more().open = filledIn(form()).some((each) => more().contains(each)) || more().contains(named);
  /** @type {HTMLElement} */ (named ?? input("train")).focus();
}

/** @param {Pad[]} given */
export function openEntry(given) {
  if (given !== pads) {
    // A fresh record brings the same pads again, and must not disturb what is half typed.
    const isSame = JSON.stringify(given) === JSON.stringify(pads);
    pads = given;
    if (!isSame) {
      input("section").replaceChildren(...pads.map((each) => new Option(each.name, each.section)));
      layOutKinds();
    }
  }
  suggest();
}

export function startEntry() {
  form().addEventListener("submit", submit);
  form().addEventListener("input", follow);
  form().addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.repeat) event.preventDefault();
  });
  byId("kept-cancel").addEventListener("click", () => startNext());
}
