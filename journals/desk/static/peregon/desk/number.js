// The train number field and the steps offered for what is typed in it.

import { refresh, show } from "../live.js";
import { goOn } from "../turns.js";
import { address } from "./paper.js";

const PAUSE = 120;
export const number = document.getElementById("number");
const offers = document.getElementById("offers");
let preferred = "";
let chosen = null; // a step's key: live updates may remove that step, but never choose another
let loading = Promise.resolve();
let typing = null;
let entering = null; // the last Enter that still waits for its number's steps
let typedOn = false; // since that Enter

const steps = () => [...offers.querySelectorAll(".step")];
export const chosenStep = () => steps().find((step) => step.dataset.key === chosen);
export const isOffering = () => !offers.hidden;

function highlight() {
  for (const step of steps()) step.parentElement.classList.toggle("chosen", step.dataset.key === chosen);
}

function ask(train = number.value.trim()) {
  clearTimeout(typing);
  typing = null;
  chosen = null;
  if (!train) return close();
  const wanted = address("offers", { train, section: preferred });
  loading = show(offers, wanted).then(() => {
    if (offers.dataset.live !== wanted) return;
    offers.hidden = false;
    offers.scrollTop = 0;
    offers.scrollIntoView({ block: "nearest" });
    chosen = offers.querySelector(".offer:not(.rare) .step")?.dataset.key;
    highlight();
  });
}

export function close() {
  number.value = preferred = offers.dataset.live = "";
  offers.hidden = true;
  // Scrolling at once would lay the page out before the next step is even asked for.
  requestAnimationFrame(() => isOffering() || (offers.closest("main").scrollTop = 0));
  offers.replaceChildren();
}

export function choose(step) {
  const all = steps();
  const index = Math.min(Math.max(all.indexOf(chosenStep()) + step, 0), all.length - 1);
  chosen = all[index]?.dataset.key;
  highlight();
  all[index]?.parentElement.scrollIntoView({ block: "nearest" });
  number.focus();
}

function askSoon() {
  chosen = null;
  clearTimeout(typing);
  typing = setTimeout(ask, PAUSE);
}

// Enter is for the number typed before it, whatever is typed while that number's steps are fetched.
async function enter(train, isNew, earlier) {
  if (earlier) await earlier;
  if (isNew) ask(train);
  const asked = loading;
  await asked;
  if (asked === loading) chosenStep()?.requestSubmit();
  if (number.value.trim() !== train) goOn();
}

number.addEventListener("input", () => (entering ? (typedOn = true) : askSoon()));

number.addEventListener("keydown", async (event) => {
  if (event.key === "Tab" && !event.shiftKey && chosenStep()) {
    event.preventDefault();
    const field = chosenStep().querySelector(".step-main > :not([hidden]) :is(input, select)");
    (field ?? chosenStep().querySelector(".step-go")).focus();
    field?.select?.(); // as Tab itself does, so that typing replaces what was prefilled
  }
  if (event.key !== "Enter" || event.repeat) return;
  event.preventDefault(); // or this same press would answer the step's question
  if (entering && !typedOn) return;
  number.select(); // the next digits start a new number
  const own = (entering = enter(number.value.trim(), typing || typedOn, entering));
  typedOn = false;
  await own;
  if (entering !== own) return;
  if (typedOn) askSoon();
  entering = null;
  typedOn = false;
});

offers.addEventListener("focusin", ({ target }) => {
  chosen = target.closest(".step")?.dataset.key ?? chosen;
  highlight();
});

document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-pick], [data-prefer]");
  if (!button) return;
  preferred = button.dataset.prefer ?? "";
  number.value = button.dataset.pick ?? "";
  number.focus();
  if (number.value) ask();
});

document.addEventListener("peregon:updated", highlight);
document.addEventListener("peregon:accepted", ({ detail: { hasGoneOn } }) => {
  if (!(hasGoneOn() && document.activeElement.closest("#number, #offers"))) close();
});
document.addEventListener("peregon:paper", () => {
  document.getElementById("panel").dataset.live = address("panel");
  if (number.value) ask();
  refresh();
});
