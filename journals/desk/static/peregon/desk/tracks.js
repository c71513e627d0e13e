// @ts-check
// The strip of station tracks, and the warnings that an arrival is answered with.

import { element, toast } from "../dialogs.js";

document.addEventListener("click", ({ target }) => {
  if (target instanceof HTMLElement && "toTracks" in target.dataset) {
    /** @type {HTMLElement | null} */ (target.nextElementSibling)?.focus();
  }
});

// In the strip the arrows go from track to track, and not from card to card.
document.addEventListener(
  "keydown",
  (event) => {
    const { target, code } = event;
    if (!(target instanceof HTMLElement && target.matches(".station-track"))) return;
    if (code !== "ArrowLeft" && code !== "ArrowRight") return;
    const next = code === "ArrowLeft" ? target.previousElementSibling : target.nextElementSibling;
    if (next instanceof HTMLElement && next.matches(".station-track")) next.focus();
    event.stopPropagation();
  },
  { capture: true },
);

document.addEventListener("peregon:accepted", (event) => {
  const {
    train,
    warnings,
    station_track: track,
  } = /** @type {CustomEvent} */ (event).detail.answer;
  if (track && warnings?.length) {
    const advice = "Примите меры безопасности на соседних путях (ИДП-2022, прил. 9, п. 30–31).";
    toast(element("p", `№ ${train}: ${warnings.join("; ")}.`), element("p", advice));
  }
});
