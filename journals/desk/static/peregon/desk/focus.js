// Where the focus goes. It moves on to a new step only after the officer's own action.

import { number } from "./number.js";

const panel = document.getElementById("panel");
const digitsOf = (train = "") => Number.parseInt(train, 10);
let around = [];

export function focusStep(step) {
  const empty = [...step.querySelectorAll(".step-main [required]")].find(
    (input) => !input.value && input.offsetParent,
  );
  (empty ?? step.querySelector(".step-go")).focus();
}

document.addEventListener("peregon:settled", ({ detail: { answer, body } }) => {
  const section = answer.section?.code ?? answer.section ?? body.section;
  const card = `[data-section="${CSS.escape(section ?? "")}"]`;
  const trains = [answer.train, body.then_request].map(digitsOf);
  const nearby = [...panel.querySelectorAll(`.letter .step, ${card} .step`)];
  const next = nearby.find((step) =>
    answer.train ? trains.includes(digitsOf(step.dataset.train)) : step.closest(card) && !step.dataset.train,
  );
  if (next) focusStep(next);
  else number.focus();
});

// If a live update takes the focused step away, the focus rests on what held it, where Enter is idle.
document.addEventListener("peregon:updating", () => {
  const focused = document.activeElement;
  around = panel.contains(focused) ? [focused, focused.closest(".train"), focused.closest(".card")] : [];
});

document.addEventListener("peregon:updated", () => {
  if (around.length && !around[0].isConnected) (around.find((each) => each?.isConnected) ?? number).focus();
  around = [];
});

const duty = panel.querySelector(".duty .step");
if (duty) focusStep(duty);
else number.focus();
