// Makes a lecture ready for paper. Proofs are unfolded, and each figure is drawn afresh: its still may be
// dark, not yet loaded or out of date, and the browser would not wait for another.

import { make } from "./dom.js";
import { figures } from "./figures.js";

const [WIDTH, HEIGHT] = [900, 400];

/** @param {() => void} undo */
const afterwards = (undo) => addEventListener("afterprint", undo, { once: true });

export function unfoldForPrinting() {
  addEventListener("beforeprint", () => {
    for (const proof of document.querySelectorAll("details.proof:not([open])")) {
      proof.toggleAttribute("open");
      afterwards(() => proof.removeAttribute("open"));
    }
  });
}

/** @param {(sheet: string, width: number, height: number) => string | undefined} draw The app's way to an SVG. */
export function preparePrinting(draw) {
  addEventListener("beforeprint", () => {
    if (document.documentElement.dataset.stopped !== undefined) return;
    for (const element of document.querySelectorAll(".live:not(.printed + *)")) {
      // An exercise keeps its sheet in its editor.
      const sheet = element.getAttribute("data-sheet") ?? element.querySelector("textarea")?.value;
      const figure = figures.get(element);
      const svg = figure ? figure.svg(figure.step(), WIDTH, HEIGHT, false, false) : sheet && draw(sheet, WIDTH, HEIGHT);
      if (!svg) continue;
      // The figure's text is escaped where the SVG is written.
      const printed = Object.assign(make("div", { class: "printed" }), { innerHTML: svg });
      element.before(printed);
      afterwards(() => printed.remove());
    }
  });
}
