// Runs before the page is drawn, so that a night shift never sees a white flash.
document.documentElement.dataset.theme =
  localStorage.getItem("theme") ??
  (matchMedia("(prefers-color-scheme: dark)").matches ? "night" : "day");
