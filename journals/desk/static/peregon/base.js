// What every page runs: the clock, the theme switch, command forms and live regions.

import "./forms.js";
import { clockText } from "./time.js";

const clock = document.getElementById("clock");
const tick = () => (clock.textContent = clockText());
setInterval(tick, 250);
tick();

export function switchTheme() {
  const root = document.documentElement;
  root.dataset.theme = root.dataset.theme === "night" ? "day" : "night";
  localStorage.setItem("theme", root.dataset.theme);
}

document.getElementById("theme").addEventListener("click", switchTheme);
