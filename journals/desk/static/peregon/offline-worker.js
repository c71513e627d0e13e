// @ts-check
// The service worker. When the server gives no desk, it gives the page that needs no server.
// That page takes its files from /kept/, which only this answers: no live page ever gets one.

const worker = /** @type {any} */ (self);
/** @type {{release: string, files: string[]}} The server puts this before the script. */
const { release, files } = worker.kept;
const PAGE = "/offline/page";
const KEPT = "/kept/";
const DESK_PAGES = /^\/(desk(\/[^/]+)?|print\/[^/]+|login|guide)?$/;
const PATIENCE = 15_000;

async function install() {
  const cache = await caches.open(release);
  const addresses = [PAGE, ...files.map((file) => `/static/${file}`)];
  await cache.addAll(addresses.map((address) => new Request(address, { cache: "no-cache" })));
  await worker.skipWaiting();
}

async function activate() {
  for (const name of await caches.keys()) if (name !== release) await caches.delete(name);
  await worker.clients.claim();
}

/** @param {string} address */
const kept = (address) => caches.match(address, { cacheName: release, ignoreVary: true });

/** A copy has no address of its own, so what the file imports is asked for under /kept/ too. */
async function keptFile(/** @type {string} */ pathname) {
  const found = await kept(pathname.replace(KEPT, "/static/"));
  return found ? new Response(found.body, found) : Response.error();
}

/** @param {Request} request */
async function deskOrKept(request) {
  const asked = fetch(request);
  const silence = new Promise((resume) => setTimeout(resume, PATIENCE));
  const answer = await Promise.race([asked.catch(() => null), silence]);
  if (answer instanceof Response && answer.status < 500) return answer;
  return (await kept(PAGE)) ?? asked;
}

/** @param {{request: Request, respondWith: (answer: Promise<Response>) => void}} event */
function answer(event) {
  const { request } = event;
  const { pathname } = new URL(request.url);
  if (pathname.startsWith(KEPT)) {
    event.respondWith(keptFile(pathname));
  } else if (request.mode === "navigate" && request.method === "GET" && DESK_PAGES.test(pathname)) {
    event.respondWith(deskOrKept(request));
  }
}

worker.addEventListener("install", (/** @type {any} */ event) => event.waitUntil(install()));
worker.addEventListener("activate", (/** @type {any} */ event) => event.waitUntil(activate()));
worker.addEventListener("fetch", answer);
