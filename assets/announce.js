// Tells a screen reader what the user's last action has changed, once it has settled.
//
// The app marks such text with `data-announce`, whose value is spoken before it. As live regions,
// these would speak at every frame of a drag or a replay, and for every figure that wakes as the
// page scrolls. A point that is being moved gives its place in `data-place`.

/** Milliseconds without a change after which the words are spoken. */
const QUIET = 400;
/** Milliseconds from a change to the next look at the words, which one look then serves. */
const DELAY = 100;

const region = document.createElement("p");
region.className = "visually-hidden announcement";
region.setAttribute("role", "status");
document.body.append(region);

/** The figure or workbench last acted on, and its words as the user last heard them. */
let scope = /** @type {Element | null} */ (null);
let heard = /** @type {string[]} */ ([]);
let latest = "";
let timer = 0;
let isDue = false;

/**
 * @param {Node} node
 * @returns {string}
 */
function spoken(node) {
  if (!(node instanceof Element)) return node instanceof Text ? node.data : "";
  if (node.ariaHidden === "true") return "";
  const text = [...node.childNodes].map(spoken).join("");
  if (node.matches("sup")) return `^${text} `;
  return node.matches("dt, small, div, b") ? ` ${text} ` : text;
}

/** @returns {string[]} */
function words() {
  const marked = /** @type {HTMLElement[]} */ ([...(scope?.querySelectorAll("[data-announce]") ?? [])]);
  const texts = marked.filter((part) => !part.closest("[hidden]")).map((part) => part.dataset.announce + spoken(part));
  const place = document.activeElement?.getAttribute("data-place");
  return [place, ...texts].map((text) => text?.replace(/\s+/g, " ").trim() ?? "").filter(Boolean);
}

/** A replay is not spoken while it plays, since the speech would fall ever further behind. */
function isPlaying() {
  return Boolean(scope?.querySelector("[data-playing]"));
}

function speak() {
  if (isPlaying()) return;
  const now = words();
  const news = now.filter((text) => !heard.includes(text));
  heard = now;
  if (news.length) region.textContent = news.map((text) => text.replace(/[^.!?]$/u, "$&.")).join(" ");
}

function look() {
  isDue = false;
  // Hovering and resizing change the page too, and must not put the words off.
  const now = JSON.stringify([isPlaying(), words()]);
  if (now === latest) return;
  latest = now;
  clearTimeout(timer);
  timer = window.setTimeout(speak, QUIET);
}

const changes = new MutationObserver(() => {
  if (!isDue) setTimeout(look, DELAY);
  isDue = true;
});

/** @param {Event} event */
function attend({ target }) {
  if (!(target instanceof Element)) return;
  const phrased = document.getElementById(target.closest("[data-figure]")?.getAttribute("data-figure") ?? "");
  const next = phrased ?? target.closest(".live") ?? document.getElementById("workbench");
  // A modal dialog silences all that is outside it.
  const home = target.closest("dialog[open]") ?? document.body;
  if (region.parentElement !== home) home.append(region);
  if (!next || next === scope) return;
  scope = next;
  heard = words();
  changes.disconnect();
  changes.observe(next, { subtree: true, childList: true, characterData: true, attributeFilter: ["data-announce", "data-place", "data-playing"] });
}

// A screen reader may send a click or an input with no key or pointer before it.
for (const kind of ["keydown", "pointerdown", "click", "input"]) addEventListener(kind, attend, { capture: true });

export {};
