// Keeps every [data-live="URL"] element current, and says so plainly when it cannot.

import { morphChildren } from "./morph.js";
import { isOutdated, release } from "./release.js";
import { setServerTime } from "./time.js";

const SILENCE = 8500;
const PATIENCE = 6000;
const LONGEST_WAIT = 30_000;
const AT_LEAST_EVERY = 30_000;
const GATHERING = 30; // one command's events come in a burst
const ANYTHING = "*";
const happened = [];
const pause = (time) => time && new Promise((resume) => setTimeout(resume, time));
let offline = false;
let streaming = true;
let stale = true; // whatever happened between drawing the page and joining the stream is unseen
let heard = performance.now();
let running = null;
let queued = null;
let sentAway = false;

export const isOffline = () => offline;
export const isSentAway = () => sentAway;

function setOffline(value) {
  offline = value;
  document.body.classList.toggle("offline", value);
  document.getElementById("offline").hidden = !value;
  document.getElementById("link-state").textContent = value ? "связи нет" : "связь есть";
  document.dispatchEvent(new Event("peregon:link"));
}

export async function load(region) {
  const address = region.dataset.live;
  // A server that still streams is only busy, and asking it anew would make it busier.
  const response = await fetch(address, { signal: AbortSignal.timeout(streaming ? LONGEST_WAIT : PATIENCE) });
  sentAway = response.redirected || isOutdated(response); // signed out, or a new release
  if (sentAway) location.reload();
  if (response.status >= 500 || response.redirected) throw new Error(`HTTP ${response.status}`);
  const fresh = document.createElement("template");
  fresh.innerHTML = await response.text();
  if (address !== region.dataset.live) return;
  document.dispatchEvent(new CustomEvent("peregon:updating", { detail: { region } }));
  morphChildren(region, fresh.content.querySelector(".problem") ?? fresh.content);
  document.dispatchEvent(new CustomEvent("peregon:updated", { detail: { region } }));
}

// Points a region at another address.
export function show(region, address) {
  region.dataset.live = address;
  return load(region).catch(lose);
}

// A region with data-on is fetched only for event types that start with one of its words.
function isTouched({ dataset }, types) {
  const prefixes = dataset.on?.split(" ") ?? [""];
  return types.some((type) => type === ANYTHING || prefixes.some((each) => type.startsWith(each)));
}

async function loadAll() {
  const types = happened.splice(0);
  const regions = [...document.querySelectorAll("[data-live]:not([data-live=''])")];
  let isLate = false;
  const overdue = setTimeout(() => setOffline((isLate = true)), PATIENCE);
  try {
    await Promise.all(regions.filter((region) => isTouched(region, types)).map(load));
    // A late answer may have been overtaken; then states stay unknown until the next.
    setOffline(!streaming || (isLate && happened.length > 0));
  } catch {
    stale = true;
    setOffline(true);
  } finally {
    clearTimeout(overdue);
  }
}

// Resolves once the page shows everything that had happened by the time of the call.
export function refresh(type = ANYTHING) {
  happened.push(type);
  document.dispatchEvent(new CustomEvent("peregon:happened", { detail: { isEntry: type !== ANYTHING } }));
  return (queued ??= Promise.all([running, pause(type === ANYTHING ? 0 : GATHERING)]).then(() => {
    queued = null;
    return (running = loadAll());
  }));
}

function lose() {
  streaming = false;
  stale = true;
  setOffline(true);
}

function concernsPage({ station, section }) {
  const watched = document.querySelector("[data-watch]")?.dataset.watch.split(" ");
  return !watched || !(station || section) || watched.includes(station) || watched.includes(section);
}

// Every request then tells the server of the last entry seen here, in case it has lost that.
function keepMark(mark) {
  document.cookie = `peregon_seen=${mark}; path=/; max-age=${30 * 24 * 3600}; samesite=lax`;
}

function hear({ data: message }) {
  heard = performance.now();
  if (message.now) setServerTime(message.now);
  if (message.mark) keepMark(message.mark);
  if (message.online === false) return lose();
  streaming = true;
  if (stale || (message.event && concernsPage(message.event))) {
    refresh(stale ? ANYTHING : message.event.type);
    stale = false;
  }
}

function listen() {
  const script = new URL("stream.js", import.meta.url);
  const name = `${document.body.dataset.user} ${release}`;
  const port = window.SharedWorker ? new SharedWorker(script, { name }).port : new Worker(script);
  port.onmessage = hear;
  addEventListener("pagehide", ({ persisted }) => persisted || port.postMessage("leaving"));
  setInterval(() => performance.now() - heard > SILENCE && lose(), 500);
  setInterval(() => streaming && refresh(), AT_LEAST_EVERY);
  // A stream cannot say why it was refused; a page that leads to signing in can.
  setInterval(() => streaming || refresh(), PATIENCE);
}

if (document.querySelector("main [data-live]")) {
  document.getElementById("link-state").hidden = false;
  listen();
}
