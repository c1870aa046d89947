// The service worker that keeps a copy of the course for use offline.
//
// Pages come from the server while it answers, so a correction shows at once. A page asks for its
// app, styles and stills by names that hold their hashes, so it cannot get those of another edition.
// The copy changes edition only when every file of the new one has arrived and matches its digest.

/** `switchback build` puts each file's address here, with its digest. */
const EDITION = /** @type {Record<string, string>} */ ({});

const HASHED_NAME = /-[0-9a-f]{12,16}[._][^/]*$/;
/** Milliseconds to wait for the server, and then for how long to do without it. */
const PATIENCE = 4000;
const RESPITE = 15000;
/** Few enough to leave connections for the page. */
const DOWNLOADS_AT_ONCE = 3;
/** Stills are most of a site's bytes, and are not saved: the app draws each figure itself. */
const BLANK_STILL = '<svg xmlns="http://www.w3.org/2000/svg"/>';

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const ROOT = worker.registration.scope;
/** Courses on one server share their caches. */
const STORE = `switchback-1 ${ROOT}`;

/** Editions share one store, with the digest in each key, so an update fetches only what has changed. */
const files = new Map(
  Object.entries(EDITION).map(([path, integrity]) => {
    const address = new URL(path, ROOT).href;
    return [address, { integrity, key: `${address}?${encodeURIComponent(integrity)}` }];
  }),
);

let silentUntil = 0;

/** An attempt that is cut short keeps what it has, and the next visit goes on from there. */
async function save() {
  // The preview servers send this, so that nothing stands between an author and their files.
  const { headers } = await fetch(worker.location.href, { method: "HEAD", cache: "no-store" });
  if (headers.get("Cache-Control")?.includes("no-store")) {
    await caches.delete(STORE);
    worker.registration.unregister();
    throw new Error("The server forbids a copy.");
  }
  const [store, queue] = [await caches.open(STORE), files.entries()];
  const download = async () => {
    for (const [address, { integrity, key }] of queue) {
      if (await store.match(key)) continue;
      await store.put(key, await fetch(address, { integrity, cache: "no-cache" }));
    }
  };
  await Promise.all(Array.from({ length: DOWNLOADS_AT_ONCE }, download));
  await worker.skipWaiting();
}

async function dropOtherEditions() {
  await worker.clients.claim();
  // A still newer edition may be part way in.
  if (worker.registration.installing) return;
  const [store, keys] = [await caches.open(STORE), new Set([...files.values()].map(({ key }) => key))];
  const others = (await store.keys()).filter(({ url }) => !keys.has(url));
  await Promise.all(others.map((request) => store.delete(request)));
}

/**
 * @param {string} address
 * @returns {Promise<Response | undefined>}
 */
async function saved(address) {
  const file = files.get(address.replace(/\/index\.html$/, "/"));
  if (file) return caches.match(file.key, { cacheName: STORE, ignoreVary: true }).catch(() => undefined);
  return files.has(`${address}/`) ? Response.redirect(`${address}/`) : undefined;
}

/**
 * The server's answer, or the copy if the server is out of reach or slow.
 * @param {Request} request
 * @param {Response} copy
 * @returns {Promise<Response>}
 */
async function freshest(request, copy) {
  const isPage = request.mode === "navigate";
  if (!isPage && Date.now() < silentUntil) return copy;
  // A page from the browser's own cache might name files that the server no longer has.
  const answer = fetch(request, isPage ? { cache: "no-cache" } : undefined).catch(() => undefined);
  /** @type {Promise<undefined>} */
  const timeout = new Promise((resolve) => setTimeout(resolve, PATIENCE));
  const response = await Promise.race([answer, timeout]);
  const isUsable = response !== undefined && response.status < 502;
  silentUntil = isUsable ? 0 : Date.now() + RESPITE;
  return isUsable ? response : copy;
}

/**
 * @param {Request} request
 * @param {string} address
 * @returns {Promise<Response>}
 */
async function answer(request, address) {
  const copy = await saved(address);
  if (copy) return HASHED_NAME.test(address) ? copy : freshest(request, copy);
  if (!address.endsWith(".svg")) return fetch(request);
  const blank = () => new Response(BLANK_STILL, { headers: { "Content-Type": "image/svg+xml" } });
  return fetch(request, { cache: "force-cache" }).catch(blank);
}

worker.addEventListener("install", (event) => event.waitUntil(save()));
worker.addEventListener("activate", (event) => event.waitUntil(dropOtherEditions()));
worker.addEventListener("fetch", (event) => {
  const { request } = event;
  const address = request.url.replace(/[?#].*/s, "");
  const isKnown = [address, `${address}/`, address.replace(/index\.html$/, "")].some((at) => files.has(at));
  // Whatever else lives under this folder of the server is left alone.
  if (request.method === "GET" && (isKnown || HASHED_NAME.test(address))) {
    event.respondWith(answer(request, address));
  }
});
