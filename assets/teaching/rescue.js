// After a fault in the engine: says so, hands the sheets back, and keeps a reload from meeting the same fault.
//
// What is rescued goes into the state of this page's entry in the browser's history, which outlives a
// reload and needs no storage. Format 1 is { format: 1, rescued: [sheet, …] }, the likely cause first.

import { button, copy, dialog, make } from "./dom.js";
import { figures, root } from "./figures.js";
import { saveSheet } from "./files.js";

const FRESH = "minimize x^2 + y^2\n";

/** @type {Map<number, { first: string, before?: string, sheet: string }>} By model, the one used last at the end. */
const models = new Map();

/** @returns {string[]} */
const rescued = () => (history.state?.format === 1 && Array.isArray(history.state.rescued) ? history.state.rescued : []);

/**
 * @param {number} model
 * @param {string} sheet
 */
export function reading(model, sheet) {
  const known = models.get(model);
  if (known?.sheet === sheet) return;
  models.delete(model);
  models.set(model, { first: known?.first ?? sheet, before: known?.sheet, sheet });
}

/** @param {string} sheet */
function offer(sheet) {
  const field = make("textarea", { "aria-label": "Rescued sheet", rows: "7", spellcheck: "false" }, sheet);
  const tryIt = () => open(new URL(`lab/#sheet=${encodeURIComponent(field.value)}`, root));
  const buttons = [
    button("Copy", (pressed) => copy(field.value, pressed)),
    button("Save as a file", () => saveSheet(field.value)),
    button("Try it in a new tab", tryIt),
  ];
  return make("div", { class: "rescued" }, field, make("p", { class: "buttons" }, ...buttons));
}

/**
 * A strip at the top of the page.
 * @param {string} message
 * @param {...HTMLElement} buttons
 */
function banner(message, ...buttons) {
  const strip = make("div", { class: "crash", role: "alert" }, message, make("p", { class: "buttons" }, ...buttons));
  document.querySelector(".crash")?.remove();
  document.body.prepend(strip);
  return strip;
}

/** @param {string} cause */
export function stopped(cause) {
  const { dataset } = document.documentElement;
  if (dataset.stopped !== undefined) return;
  dataset.stopped = "";
  console.error(cause);
  // Whatever still responds may show a verdict for some other sheet.
  figures.clear();
  for (const part of document.querySelectorAll(".live.awake, .live:has(> .figure-views), .answering, .bench, #actions, #_embed > *")) {
    part.toggleAttribute("inert", true);
  }

  const [last, ...others] = [...models.values()].reverse();
  const edited = others.filter(({ first, sheet }) => sheet !== first);
  const sheets = [...new Set([...[last ?? [], edited].flat().map(({ sheet }) => sheet), ...rescued()])];
  // An address that holds the sheet goes back to the one before it.
  const earlier = last?.before === undefined || sheets.includes(last.before) ? FRESH : last.before;
  const fragment = document.getElementById("workbench") ? `#sheet=${encodeURIComponent(earlier)}` : "#";
  history.replaceState({ format: 1, rescued: sheets }, "", document.querySelector("#workbench, #_embed") ? fragment : null);

  const reload = () => button("Reload", () => location.reload(), { class: "button primary" });
  const show = () =>
    dialog("Switchback has stopped", "rescue",
      make("p", {}, "The fault is its own, not yours. ",
        last ? "The sheet that it was working on is below. A reload will not run that again, and will still offer it back." : ""),
      ...sheets.map(offer),
      make("details", {}, make("summary", {}, "Details for a bug report"), make("p", { class: "hint" }, cause)),
      make("p", {}, reload()));
  banner("Switchback has hit a fault of its own and stopped.", button("Get the sheet back", show), reload());
  show();
}

/** Runs before the app starts. */
export function resume() {
  // A stack or a memory that runs out ends the engine with no panic.
  const watch = (/** @type {unknown} */ error) => {
    const isTrap = typeof WebAssembly !== "undefined" && error instanceof WebAssembly.RuntimeError;
    const isOverflow = error instanceof Error && /call stack|recursion/.test(error.message) && models.size > 0;
    if (isTrap || isOverflow) stopped(String(error));
  };
  addEventListener("error", (event) => watch(event.error));
  addEventListener("unhandledrejection", (event) => watch(event.reason));

  const sheets = rescued();
  if (sheets.length === 0) return;
  // A figure whose own sheet was the cause stays a still picture.
  for (const figure of document.querySelectorAll(".live[data-sheet]")) {
    if (sheets.includes(figure.getAttribute("data-sheet") ?? "")) figure.removeAttribute("data-sheet");
  }
  const discard = () => {
    history.replaceState(null, "");
    strip.remove();
  };
  const strip = banner("A sheet stopped Switchback before the reload, so it has been set aside.",
    button("Get the sheet back", () => dialog("Set aside", "rescue", ...sheets.map(offer))), button("Discard it", discard));
}
