// Keeps every [data-live="URL"] element current, and says so plainly when it cannot.

import { morphChildren } from "./morph.js";
import { isOutdated, release } from "./release.js";
import { mergeRows } from "./rows.js";
import { setServerTime } from "./time.js";

const SILENCE = 8500;
const PATIENCE = 6000;
const LONGEST_WAIT = 30_000;
const AT_LEAST_EVERY = 30_000;
const WHOLE_EVERY = 600_000; // for a journal that is kept up by rows: its oldest ones drop out
const PAINTING = 20; // the next step is drawn before the journal is asked for
const PUT_OFF = 204; // by a server with a queue of work
const GATHERING = 30; // one command's events come in a burst
const happened = []; // each tells whether a region is to be fetched for it
const shown = new WeakMap(); // by region: the answer that it shows
const rounds = new WeakMap();
let asked = 0;
let hurry = () => {};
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

// Some things change with time alone, so a region that no event touches is fetched on a round.
function nextRound(region, time) {
  clearTimeout(rounds.get(region));
  const fetchWhole = () => {
    shown.delete(region);
    fetchWhere((each) => each === region);
  };
  rounds.set(region, setTimeout(fetchWhole, time));
}

export async function load(region) {
  const [address, before, turn] = [region.dataset.live, shown.get(region), ++asked];
  const headers = before?.address === address && before.cursor ? { "Peregon-Cursor": before.cursor } : {};
  if ("canWait" in region.dataset) headers["Peregon-Can-Wait"] = "1";
  // A server that still streams is only busy, and asking it anew would make it busier.
  const response = await fetch(address, { headers, signal: AbortSignal.timeout(streaming ? LONGEST_WAIT : PATIENCE) });
  if (response.status === PUT_OFF) return nextRound(region, PATIENCE);
  sentAway = response.redirected || isOutdated(response); // signed out, or a new release
  if (sentAway) location.reload();
  if (response.status >= 500 || response.redirected) throw new Error(`HTTP ${response.status}`);
  const fresh = document.createElement("template");
  fresh.innerHTML = await response.text();
  if (address !== region.dataset.live || shown.get(region)?.turn > turn) return;
  const [isPart, cursor, seq] = ["Part", "Cursor", "Seq"].map((name) => response.headers.get(`Peregon-${name}`));
  if (isPart && !(shown.get(region) === before && mergeRows(region, fresh.content))) {
    shown.delete(region);
    return load(region);
  }
  shown.set(region, { address, turn, cursor, seq: Number(seq) });
  if (!isPart) {
    nextRound(region, cursor ? WHOLE_EVERY : AT_LEAST_EVERY);
    document.dispatchEvent(new CustomEvent("peregon:updating", { detail: { region } }));
    morphChildren(region, fresh.content.querySelector(".problem") ?? fresh.content);
  }
  document.dispatchEvent(new CustomEvent("peregon:updated", { detail: { region } }));
}

// Points a region at another address.
export function show(region, address) {
  region.dataset.live = address;
  return load(region).catch(lose);
}

// A region with data-on is fetched only for event types that start with one of its words,
// and after those without: they hold the lines' states and the next step.
const isUrgent = (region) => !("on" in region.dataset);

function isTouched(region, { type, seq }) {
  if (shown.get(region)?.seq >= seq) return false;
  return isUrgent(region) || region.dataset.on.split(" ").some((each) => type.startsWith(each));
}

async function loadAll(urgentLoaded) {
  const reasons = happened.splice(0);
  const loadWanted = (isNow) =>
    Promise.all(
      [...document.querySelectorAll("[data-live]:not([data-live=''])")]
        .filter((region) => isNow(region) && reasons.some((wants) => wants(region)))
        .map(load),
    );
  let isLate = false;
  const overdue = setTimeout(() => setOffline((isLate = true)), PATIENCE);
  try {
    await loadWanted(isUrgent);
    urgentLoaded();
    await new Promise((resume) => setTimeout(resume, PAINTING));
    await loadWanted((region) => !isUrgent(region));
    // A late answer may have been overtaken; then states stay unknown until the next.
    setOffline(!streaming || (isLate && happened.length > 0));
  } catch {
    happened.push(() => true); // whatever is fetched next, nothing may be left behind
    stale = true;
    setOffline(true);
  } finally {
    clearTimeout(overdue);
    urgentLoaded();
  }
}

function fetchWhere(wants, gathering = 0) {
  happened.push(wants);
  queued ??= new Promise((urgentLoaded) => {
    const gathered = new Promise((resume) => setTimeout((hurry = resume), gathering));
    Promise.all([running, gathered]).then(() => {
      queued = null;
      running = loadAll(urgentLoaded);
    });
  });
  if (!gathering) hurry();
  return queued;
}

function announce(isEntry) {
  document.dispatchEvent(new CustomEvent("peregon:happened", { detail: { isEntry } }));
}

// These two resolve once the lines and steps show everything that had happened by the time of the call.
export function refresh() {
  announce(false);
  return fetchWhere(() => true);
}

// The command's events will bring the other regions.
export const refreshAfterCommand = () => fetchWhere(isUrgent);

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
  if (stale) {
    stale = false;
    refresh();
  } else if (message.event && concernsPage(message.event)) {
    announce(true);
    fetchWhere((region) => isTouched(region, message.event), GATHERING);
  }
}

function listen() {
  const script = new URL("stream.js", import.meta.url);
  const name = `${document.body.dataset.user} ${release}`;
  const port = window.SharedWorker ? new SharedWorker(script, { name }).port : new Worker(script);
  port.onmessage = hear;
  addEventListener("pagehide", ({ persisted }) => persisted || port.postMessage("leaving"));
  setInterval(() => performance.now() - heard > SILENCE && lose(), 500);
  // A stream cannot say why it was refused; a page that leads to signing in can.
  setInterval(() => streaming || refresh(), PATIENCE);
}

if (document.querySelector("main [data-live]")) {
  document.getElementById("link-state").hidden = false;
  listen();
}
