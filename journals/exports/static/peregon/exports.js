// The print page: asks for a file, follows its progress and saves it when it is ready.

import { post } from "./api.js";
import { morphChildren } from "./morph.js";

const POLL_EVERY = 700;
const NO_ANSWER = "Нет связи с сервером. Повторите, когда она восстановится.";

const form = document.getElementById("order");
const list = document.getElementById("files");
const outcome = form.querySelector(".outcome");
const exportsPath = `/stations/${encodeURIComponent(form.dataset.station)}/exports`;
const awaited = new Set();
let timer;
let isAsking = false;

function showChosenPeriod() {
  for (const part of form.querySelectorAll("[data-period]")) {
    part.hidden = part.disabled = part.dataset.period !== form.elements.period.value;
  }
}

function body() {
  const { period, ...chosen } = Object.fromEntries(new FormData(form));
  if (period !== "between") return chosen;
  return { ...chosen, start: `${chosen.start}+03:00`, end: `${chosen.end}+03:00` };
}

function complain({ body: problem }) {
  outcome.textContent = Object.values(problem.errors ?? {})[0]?.[0] ?? problem.detail ?? NO_ANSWER;
}

function saveWhatIsReady() {
  for (const id of awaited) {
    const link = list.querySelector(`[data-key="${id}"] a[download]`);
    if (link && awaited.delete(id)) link.click();
  }
}

async function refresh() {
  const response = await fetch(list.dataset.source).catch(() => null);
  if (response?.redirected) return location.reload();
  const html = response?.ok ? await response.text().catch(() => "") : "";
  if (html) {
    morphChildren(list, new DOMParser().parseFromString(html, "text/html").body);
    saveWhatIsReady();
  }
  document.getElementById("stale").hidden = Boolean(html);
  clearTimeout(timer);
  if (!html || list.querySelector("progress")) timer = setTimeout(refresh, POLL_EVERY);
}

form.addEventListener("change", showChosenPeriod);
form.addEventListener("submit", async (event) => {
  event.preventDefault();
  if (isAsking) return;
  isAsking = true;
  outcome.textContent = "";
  document.getElementById("asking").textContent = "Файл готовится…";
  const answer = await post(exportsPath, body());
  document.getElementById("asking").textContent = "";
  isAsking = false;
  if (!answer.ok) return complain(answer);
  awaited.add(answer.body.id);
  await refresh();
});

list.addEventListener("click", async ({ target }) => {
  const id = target.closest("[data-discard]")?.dataset.discard;
  if (!id) return;
  const answer = await post(`${exportsPath}/${id}/discard`, {});
  if (!answer.ok && answer.status !== 404) complain(answer);
  await refresh();
  list.focus();
});

showChosenPeriod();
if (list.querySelector("progress")) refresh();
