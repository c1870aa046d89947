// Makes a lecture ready for paper: proofs are unfolded, and each live figure is drawn afresh, light and in vectors.

import { make } from "./dom.js";
import { figures } from "./figures.js";

const SIZE = [900, 400];

export function preparePrinting() {
  /** @type {(() => void)[]} */
  const undoings = [];
  addEventListener("beforeprint", () => {
    for (const proof of document.querySelectorAll("details.proof:not([open])")) {
      proof.toggleAttribute("open");
      undoings.push(() => proof.removeAttribute("open"));
    }
    for (const [element, figure] of figures) {
      const svg = element?.matches(".live") && figure.svg(figure.step(), SIZE[0], SIZE[1], false, false);
      if (!svg) continue;
      // An image would load too late. The figure's text is escaped where the SVG is written.
      const printed = Object.assign(make("div", { class: "printed" }), { innerHTML: svg });
      element?.prepend(printed);
      undoings.push(() => printed.remove());
    }
  });
  addEventListener("afterprint", () => undoings.splice(0).forEach((undo) => undo()));
}
