// A form's fields as a command's body.

import { DAY, clockText, iso, now, typedMoment, typedTime } from "./time.js";

const UNFILLED = "Заполните поле";

export class FieldError extends Error {
  constructor(input, message) {
    super(message);
    this.input = input;
  }
}

export const labelOf = (input) =>
  input.closest("fieldset, label")?.querySelector("legend, span")?.textContent.trim() ?? "";

export function complaint(input, message) {
  if (message === UNFILLED) return `${UNFILLED} «${labelOf(input)}».`;
  return `Поле «${labelOf(input)}»: ${message.replace(/^\p{Lu}(?!\p{Lu})/u, (first) => first.toLowerCase())}`;
}

// A counter only counts up, unless it has been replaced or has gone round.
export function readingsGoneDown(form) {
  return [...form.querySelectorAll("[data-last-reading]")]
    .filter(({ value, dataset }) => value.trim() && Number(value) < Number(dataset.lastReading))
    .map((input) => `Счётчик «${labelOf(input)}» показывал ${input.dataset.lastReading}, а записано ${input.value.trim()}.`);
}

function moment(input, time, example) {
  if (time === null) throw new FieldError(input, `Напишите время так: ${example}.`);
  return iso(time);
}

function valueOf(input, around) {
  const text = input.value.trim();
  switch (input.dataset.kind) {
    case "flag":
      return input.checked ? JSON.parse(text) : undefined;
    case "list":
      return text.split(/[,;]/).map((each) => each.trim()).filter(Boolean);
    case "many":
      return input.checked ? text : undefined;
  }
  if (!text && input.dataset.kind === "time_now") return iso(around ?? now());
  if (!text && input.required) throw new FieldError(input, UNFILLED);
  if (!text) return undefined;
  switch (input.dataset.kind) {
    case "int":
      if (!/^\d+$/.test(text)) throw new FieldError(input, "Нужно целое число.");
      return Number(text);
    case "time":
    case "time_now":
      return moment(input, typedMoment(text, { around }), "14:20");
    case "time_ahead":
      return moment(input, typedTime(text, { ahead: true, around }), "14:20");
    case "moment":
      // Taken for tomorrow's, this morning's warning would be on no blank today.
      if (input.name.endsWith("starts_at") && typedTime(text, { ahead: true, around }) > (around ?? now()) + DAY / 2) {
        throw new FieldError(input, "Это время уже прошло или наступит нескоро. Напишите его с датой: 20.12 08:00.");
      }
      return moment(input, typedMoment(text, { ahead: true, around }), "14:20 или 20.12 14:20");
    default:
      return input.type === "password" ? input.value : text;
  }
}

// `around` is the moment that a typed time is nearest to; by default, now.
export function bodyOf(form, fixed, around) {
  const body = structuredClone(fixed);
  for (const input of form.querySelectorAll("[name]")) {
    const value = input.closest("[data-when][hidden]") ? undefined : valueOf(input, around);
    if (value === undefined) continue;
    const [, outer, name] = /^(?:([^.]+)\.)?(.+)$/.exec(input.name);
    const holder = outer ? (body[outer] ??= {}) : body;
    holder[name] = input.dataset.kind === "many" ? [...(holder[name] ?? []), value] : value;
  }
  return body;
}

export function showConditionalFields(root) {
  for (const part of root.querySelectorAll("[data-when]")) {
    part.hidden = !part.dataset.when.split("&").every((condition) => {
      const [name, wanted] = condition.split("=");
      const input = part.closest("form").elements[name];
      const value = input?.type === "checkbox" && !input.checked ? "" : (input?.value ?? "");
      return wanted === "*" ? value : wanted.split("|").includes(value);
    });
  }
}

export function fillInWords(root) {
  for (const words of root.querySelectorAll("[data-say]")) {
    const { elements } = words.closest("form");
    const typed = (name) =>
      elements[name].value.trim() ||
      (elements[name].dataset.kind === "time_now" ? clockText().slice(0, 5) : "…");
    words.textContent = `«${words.dataset.say.replace(/\{([a-z_.]+)\}/g, (text, name) => (elements[name] ? typed(name) : text))}»`;
  }
}
