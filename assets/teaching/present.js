// Presenting a lecture or the workbench: the full screen, its magnification, the bar below it, and the keys.
//
// The page is laid out for a small screen and magnified as a whole, so type, lines and markers grow alike.

import { button, isFree, isTyping, make } from "./dom.js";
import { workbench } from "./figures.js";
import { showKeys } from "./keys.js";
import { showCode } from "./qr.js";
import { Slides } from "./slides.js";

/** The least room that the page is laid out in. It is magnified 1.5 times at 1024 × 768, and 2.1 at 1920 × 1080. */
const ROOM = [680, 512];
/** The width that the workbench needs for its editor and a panel at once. */
const BOTH_SIDES = 850;

/**
 * What differs between a lecture and the workbench.
 * @typedef {object} Show
 * @property {(Node | string)[]} controls
 * @property {Record<string, () => unknown>} keys
 * @property {(way: 1 | -1, isClicker: boolean) => void} advance
 * @property {() => import("./figures.js").Figure | undefined} figure
 * @property {() => void} [arrange] Lays it out, at first and for each new size.
 * @property {() => void} end
 */

const html = document.documentElement;

/**
 * @param {HTMLElement} page
 * @param {AbortSignal} signal
 * @returns {Show}
 */
function lecture(page, signal) {
  const [section, place] = [make("span", { class: "section" }), make("span", { class: "place", role: "status" })];
  const slides = new Slides(page, (title, count) => {
    [section.textContent, place.textContent] = [title, count];
    if (!document.activeElement?.closest(".hall-bar")) page.focus({ preventScroll: true });
  });
  page.addEventListener("toggle", () => slides.fit(), { capture: true, signal });
  // A link to another part of the lecture leads to its slide.
  addEventListener("hashchange", () => slides.show(new Slides(page, () => {}).at), { signal });
  const edit = () => {
    /** @type {HTMLElement | null} */ (slides.subject.querySelector(".edit"))?.click();
    focusEditor(slides.subject);
  };
  return {
    controls: [
      section,
      button("‹", () => slides.show(slides.at - 1), { "aria-label": "Previous slide" }),
      place,
      button("›", () => slides.show(slides.at + 1), { "aria-label": "Next slide" }),
    ],
    keys: {
      ArrowDown: () => slides.turn(1),
      ArrowUp: () => slides.turn(-1),
      Home: () => slides.show(0),
      End: () => slides.show(Infinity),
      e: edit,
    },
    advance: (way, isClicker) => slides.advance(way, isClicker),
    figure: () => slides.figure,
    arrange: () => slides.show(slides.at),
    end() {
      slides.clear();
      slides.subject.scrollIntoView({ block: "center" });
    },
  };
}

/**
 * @param {HTMLElement} page
 * @returns {Show}
 */
function bench(page) {
  const part = (/** @type {string} */ name, /** @type {string} */ className) =>
    button(name, (pressed) => {
      // A screen of 4 : 3 has room for only one of the two beside the figure.
      const other = pressed === editor ? panel : editor;
      if (page.clientWidth < BOTH_SIDES && pressed.ariaPressed === "false" && other.ariaPressed === "true") other.click();
      pressed.ariaPressed = String(page.classList.toggle(className));
    }, { "aria-pressed": "false" });
  /** @type {HTMLButtonElement[]} */
  const [editor, panel] = [part("Edit", "with-editor"), part("Panel", "with-panel")];
  // The inspector and practice cannot be used without their panels.
  if (page.querySelector(".inspecting") || document.querySelector(".practise[aria-pressed=true]")) panel.click();
  return {
    controls: [make("span", { class: "section" }), editor, panel],
    keys: {
      Home: () => workbench()?.go(0),
      End: () => workbench()?.go(workbench()?.last()),
      e() {
        editor.click();
        focusEditor(page);
      },
      p: () => panel.click(),
    },
    advance(way) {
      const figure = workbench();
      const step = figure?.step() ?? (way > 0 ? -1 : figure?.last() ?? 0);
      figure?.go(Math.min(Math.max(step + way, 0), figure.last()));
    },
    figure: workbench,
    end: () => page.classList.remove("with-editor", "with-panel"),
  };
}

/** @param {Element} within */
function focusEditor(within) {
  // The app makes the editor a moment later.
  setTimeout(() => {
    const field = within.querySelector("textarea");
    // The problem is at the top of a sheet.
    const end = `${field?.value}\n`.indexOf("\n");
    field?.setSelectionRange(end, end);
    field?.focus({ preventScroll: true });
  });
}

/**
 * Moves through steps and slides. A clicker works wherever the focus is, but a control keeps its own keys.
 * @param {KeyboardEvent} event
 * @param {Show} show
 * @param {Show["keys"]} keys
 */
function onKey(event, show, keys) {
  const { key } = event;
  const isOn = (/** @type {string} */ selector) => document.activeElement?.matches(selector);
  if (key === "PageDown" || key === "PageUp") {
    if (event.ctrlKey || document.querySelector("dialog[open]")) return;
    show.advance(key === "PageDown" ? 1 : -1, true);
  } else if (key === "Escape" && isTyping() && !document.querySelector("dialog[open]")) {
    document.querySelector("main")?.focus();
  } else if (!isFree(event) || (/^(Arrow|Home|End)/.test(key) && (event.shiftKey || isOn("input")))) {
    return;
  } else if (key === "ArrowRight" || key === "ArrowLeft") {
    show.advance(key === "ArrowRight" ? 1 : -1, false);
  } else if (key === " " && !isOn("button, summary, input")) {
    show.advance(event.shiftKey ? -1 : 1, false);
  } else {
    const act = keys[key.length === 1 ? key.toLowerCase() : key];
    if (!act) return;
    act();
  }
  event.preventDefault();
}

/** @param {HTMLElement} opener */
export function present(opener) {
  const page = /** @type {HTMLElement} */ (document.querySelector("main"));
  const session = new AbortController();
  const { signal } = session;
  const show = page.id === "workbench" ? bench(page) : lecture(page, signal);

  function magnify() {
    const scale = Math.max(1, Math.min(innerWidth / ROOM[0], innerHeight / ROOM[1])).toFixed(3);
    html.dataset.presenting = scale;
    html.style.setProperty("--magnification", scale);
    show.arrange?.();
    dispatchEvent(new Event("magnified"));
  }

  function end() {
    session.abort();
    bar.remove();
    delete html.dataset.presenting;
    page.removeAttribute("tabindex");
    opener.focus({ preventScroll: true });
    // Leaving the full screen lays the page out again, so the place in it is found afterwards.
    (document.fullscreenElement ? document.exitFullscreen() : Promise.resolve()).finally(show.end);
    dispatchEvent(new Event("magnified"));
  }

  let wantsWindow = false;
  function toggleFullScreen() {
    wantsWindow = Boolean(document.fullscreenElement);
    // Where the browser has no full screen, or refuses it, the slides fill the window.
    (wantsWindow ? document.exitFullscreen() : html.requestFullscreen?.())?.catch(() => {});
  }
  // The browser keeps Escape to itself in the full screen. It may have been meant for a dialog or a field.
  function onFullScreen() {
    if (!document.fullscreenElement && !wantsWindow && !isTyping() && !document.querySelector("dialog[open]")) end();
  }

  const share = () => showCode(show.figure());
  const bar = make("nav", { class: "hall-bar", "aria-label": "Presentation" }, ...show.controls,
    button("QR code", share), button("?", showKeys, { "aria-label": "Keys" }), button("Exit", end));
  const keys = { ...show.keys, q: share, f: toggleFullScreen, Escape: end };
  addEventListener("keydown", (event) => onKey(event, show, keys), { signal });
  addEventListener("resize", magnify, { signal });
  addEventListener("beforeprint", end, { signal });
  document.addEventListener("fullscreenchange", onFullScreen, { signal });
  document.body.append(bar);
  page.tabIndex = 0;
  magnify();
  page.focus({ preventScroll: true });
  if (!document.fullscreenElement) toggleFullScreen();
}
