// Where the focus goes. It moves on to a new step only after the officer's own action.

import { number } from "./number.js";

const panel = document.getElementById("panel");
const digitsOf = (train = "") => Number.parseInt(train, 10);
let around = [];

export const nextByPlan = () => panel.querySelector(".coming .step");

export function focusStep(step) {
  const empty = [...step.querySelectorAll(".step-main [required]")].find(
    (input) => !input.value && input.offsetParent,
  );
  // The plan's step is only a guess at what comes next, so digits must still start a number.
  (empty && !step.closest(".coming") ? empty : step.querySelector(".step-go")).focus();
}

document.addEventListener("peregon:settled", ({ detail: { answer, body, hasGoneOn } }) => {
  if (hasGoneOn()) return;
  const section = answer.sections?.[0] ?? answer.section?.code ?? answer.section ?? body.section;
  const card = `[data-section="${CSS.escape(section ?? "")}"]`;
  const trains = [answer.train, body.then_request].filter(Boolean).map(digitsOf);
  const fits = (step) =>
    answer.train ? trains.includes(digitsOf(step.dataset.train)) : step.closest(card) && !step.matches("[data-train], [data-doubt]");
  const among = (selector) => [...panel.querySelectorAll(selector)].find(fits);
  // A train that has passed is on two cards, and the line behind waits for its report.
  const behind = body.event === "pass" && among(`[data-section="${CSS.escape(body.from_section)}"] .train .step`);
  const next = behind || among(`.letter .step, ${card} .step`) || among(".train .step");
  // A step that would only be asked about gives way to the next train of the plan.
  // What came back is no train of the plan, and its business may not be over.
  const planned = body.event?.endsWith("return") ? null : nextByPlan();
  const wanted = next && !next.matches("[data-doubt]") ? next : (planned ?? next);
  if (wanted) focusStep(wanted);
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

// A reload leaves Enter meaning what it did.
addEventListener("pagehide", () => sessionStorage.setItem("step", panel.querySelector(".step:focus-within")?.dataset.key ?? ""));
const reloaded = performance.getEntriesByType("navigation")[0]?.type === "reload";
const before = reloaded && panel.querySelector(`.step[data-key="${CSS.escape(sessionStorage.getItem("step"))}"]`);
const first = panel.querySelector(".duty .step") || before || nextByPlan();
if (first) focusStep(first);
else number.focus();
