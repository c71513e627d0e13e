// The dialogs of rare steps.

import { show } from "../live.js";
import { address } from "./paper.js";

const menu = document.getElementById("menu");
const content = menu.firstElementChild;

document.addEventListener("click", async ({ target }) => {
  const dialog = target.closest("[data-dialog]");
  if (dialog) document.getElementById(dialog.dataset.dialog).showModal();
  const button = target.closest("[data-menu]");
  if (!button) return;
  await show(content, address("menu", Object.fromEntries(new URLSearchParams(button.dataset.menu))));
  if (!content.children.length) return;
  menu.showModal();
  menu.querySelector("summary")?.focus();
});

menu.addEventListener("close", () => {
  content.dataset.live = "";
  content.replaceChildren();
});
document.addEventListener("peregon:accepted", ({ detail: { form, hasGoneOn } }) => {
  if (menu.contains(form) || !hasGoneOn()) menu.close();
});
