// The keyboard. Letters go by key position, so the layout makes no difference.

import { switchTheme } from "../base.js";
import { focusStep, nextByPlan } from "./focus.js";
import { choose, close, isOffering, number } from "./number.js";

const all = (selector) => [...document.querySelectorAll(selector)];

function around(items, current, step) {
  const index = items.indexOf(current);
  return items.at(index < 0 ? Math.min(step, 0) : (index + step) % items.length);
}

function toStep(selector, step) {
  const here = document.activeElement;
  const inside = step > 0 && here.matches(".card, .train") && here.querySelector(selector);
  const next = inside || around(all(selector), here.closest(".step"), step);
  if (next) focusStep(next);
}

function toCard(step) {
  const card = around(all(".card"), document.activeElement.closest(".card"), step);
  const first = card?.querySelector(".step");
  if (first) focusStep(first);
  else card?.focus();
}

function openSectionMenu() {
  const card = document.activeElement.closest(".card") ?? document.querySelector(".card");
  card?.querySelector("[data-menu]")?.click();
}

const upOrDown = (step) => (isOffering() ? choose(step) : toStep("#panel .step", step));
const WHILE_TYPING = {
  ArrowDown: () => upOrDown(1),
  ArrowUp: () => upOrDown(-1),
  Escape: () => {
    close();
    number.focus();
  },
};
const OTHERWISE = {
  ArrowRight: () => toCard(1),
  ArrowLeft: () => toCard(-1),
  KeyD: () => toStep("#panel .step.incoming", 1),
  KeyH: () => nextByPlan() && focusStep(nextByPlan()),
  KeyL: openSectionMenu,
  KeyY: switchTheme,
};

function actionFor({ code, key, target }) {
  const ownsArrows = target.matches("select, #journal");
  if (code in WHILE_TYPING && (code === "Escape" || !ownsArrows)) return WHILE_TYPING[code];
  const inField = target.matches("input:not([type=checkbox]), select");
  if (inField && !(target === number && !number.value)) return null;
  if (key === "?") return () => document.getElementById("keys").showModal();
  const button = document.querySelector(`[data-hotkey="${CSS.escape(code)}"]`);
  if (button) return () => button.click();
  return ownsArrows && code.startsWith("Arrow") ? null : OTHERWISE[code];
}

document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.altKey || event.metaKey || document.querySelector("dialog[open]")) return;
  if (/^\d$/.test(event.key) && !event.target.matches("input:not([type=checkbox]), select")) {
    number.value = "";
    return number.focus();
  }
  const action = actionFor(event);
  if (!action) return;
  event.preventDefault();
  action();
});
