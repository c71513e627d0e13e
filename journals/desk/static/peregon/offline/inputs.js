// @ts-check
// A field of journals/desk/forms.py as an input that ../fields.js can read.

import { element } from "../dialogs.js";

/**
 * @typedef {{name: string, label: string, kind: string, value: any, required: boolean,
 *   choices: [any, string][], when: string, size: number, hint: string}} Field
 * @typedef {HTMLInputElement | HTMLSelectElement} Input
 */

/** @type {Record<string, number>} */
const WIDTHS = { train: 7, int: 4, km: 6, time: 5, time_ahead: 5 };

/** @type {(made: HTMLElement, field: Field, kind?: string) => HTMLElement} */
function named(made, field, kind = field.kind) {
  made.dataset.kind = kind;
  return Object.assign(made, { name: field.name, required: field.required });
}

/** @type {(field: Field, value: string, label: string, checked: boolean) => HTMLElement} */
function checkbox(field, value, label, checked) {
  const box = Object.assign(element("input"), { type: "checkbox", value, checked });
  const made = element("label", "", "flag");
  made.append(named(box, field), element("span", label));
  return made;
}

/** @param {Field} field */
function control(field) {
  if (field.kind !== "choice") {
    const size = field.size || WIDTHS[field.kind] || 24;
    const shown = { size, value: field.value, placeholder: field.hint, autocomplete: "off" };
    return named(Object.assign(element("input"), shown), field);
  }
  const select = element("select");
  select.append(
    ...field.choices.map(([value, text]) => new Option(text, value, false, value === field.value)),
  );
  const isNumeric = field.choices.some(([value]) => typeof value === "number");
  return named(select, field, isNumeric ? "int" : "choice");
}

/** @param {Field} field */
function labelled(field) {
  if (field.kind === "flag") return checkbox(field, field.value || "true", field.label, false);
  const isGroup = field.kind === "many";
  const made = element(isGroup ? "fieldset" : "label", "", "field");
  const box = (/** @type {[any, string]} */ [value, text]) =>
    checkbox(field, value, text, field.value.includes(value));
  made.append(element(isGroup ? "legend" : "span", field.label));
  made.append(...(isGroup ? field.choices.map(box) : [control(field)]));
  return made;
}

/** @param {Field} field */
export function inputFor(field) {
  const made = labelled(field);
  if (field.when) made.dataset.when = field.when;
  return made;
}

/**
 * @param {Input} input
 * @returns {input is HTMLInputElement}
 */
const isBox = (input) => input.type === "checkbox";

/** Those that are shown and say something. */
export const filledIn = (/** @type {HTMLFormElement} */ form) =>
  /** @type {Input[]} */ ([...form.querySelectorAll("[name]")]).filter(
    (input) =>
      !input.closest("[data-when][hidden]") && (isBox(input) ? input.checked : input.value.trim()),
  );

/** @type {(form: HTMLFormElement, typed: [string, string][]) => void} */
export function refill(form, typed) {
  for (const input of /** @type {Input[]} */ ([...form.querySelectorAll("[name]")])) {
    const values = typed.filter(([name]) => name === input.name).map(([, value]) => value);
    if (isBox(input)) input.checked = values.includes(input.value);
    else input.value = values[0] ?? "";
    input.dataset.typed = "";
  }
}

/** As it reads in the notebook: «До км и обратно: 12». */
export function inWords(/** @type {Input} */ input) {
  const label = input.closest("label")?.querySelector("span")?.textContent ?? "";
  if (input.type === "checkbox") return label;
  const chosen = input instanceof HTMLSelectElement && input.selectedOptions[0].text;
  return `${label}: ${chosen || input.value.trim()}`;
}
