// The workbench's Export dialog.

import { button, copy, dialog, download, make } from "./dom.js";
import { isLoopback, root, workbench } from "./figures.js";
import { saveSheet, stem } from "./files.js";
import { gif, imageAddress, png } from "./pictures.js";
import { showCode } from "./qr.js";

/** @typedef {import("./figures.js").Figure} Figure */

/** Type is of one size in all, so a smaller picture has the larger type once it fills a slide. */
const SHAPES = { Standard: [640, 480], Wide: [800, 450], Square: [520, 520] };

const TROUBLES = {
  faulty: "The sheet has an error. Mend it to export a picture, the iterates or a script.",
  drawing: "This sheet only draws, so it has no run and no problem to export.",
  running: "A run is still going on. An export holds it as far as it has come.",
  solved: "",
};

export function showExports() {
  const figure = workbench();
  if (!figure) return;
  const [sheet, state] = [figure.sheet(), figure.state()];
  const hasRuns = state === "running" || state === "solved";
  const status = make("p", { role: "status", class: "warning" }, TROUBLES[state]);
  const { preview, svg, release } = picture(figure);

  /**
   * A button that makes a file.
   * @param {string} name
   * @param {string} extension
   * @param {boolean} isOffered
   * @param {(pressed: HTMLElement) => BlobPart | undefined | Promise<BlobPart | undefined>} content
   */
  const file = (name, extension, isOffered, content) =>
    button(name, async (pressed) => {
      if (pressed.ariaDisabled === "true") return;
      pressed.ariaDisabled = "true";
      try {
        const made = await content(pressed);
        if (made) download(`${stem(sheet)}.${extension}`, made);
      } catch (error) {
        status.textContent = `This browser could not make the file: ${error}`;
      }
      Object.assign(pressed, { ariaDisabled: null, textContent: name });
    }, isOffered ? {} : { disabled: "" });
  const text = (/** @type {string} */ name, /** @type {"csv" | "tex" | "py"} */ extension) =>
    file(name, extension, hasRuns, () => figure.text(extension));
  const animate = (/** @type {HTMLElement} */ pressed) =>
    gif((step) => svg(step, true), figure.last(), (share) => {
      pressed.textContent = `Drawing: ${Math.round(100 * share)}%`;
      return pressed.isConnected;
    });

  const groups = [
    group("Picture", "The animation is a GIF of the run, step by step.",
      file("PNG", "png", state !== "faulty", () => png(svg(figure.step()))),
      file("SVG", "svg", state !== "faulty", () => svg(figure.step())),
      file("Animation", "gif", hasRuns && figure.last() > 0, animate)),
    group("Iterates", "CSV has every step and digit. LaTeX fits a page.", text("CSV", "csv"), text("LaTeX table", "tex")),
    group("Problem", "The script solves it in Python and compares the answers.",
      button("Sheet file", () => saveSheet(sheet)), text("SciPy script", "py")),
    group("Live figure",
      isLoopback(root)
        ? "This site’s address works on this computer only. Copy the code from the site on your server."
        : "Paste the code into the HTML of a course page.",
      button("Copy embed code", (pressed) => copy(frameCode(figure), pressed)),
      button("QR code", () => showCode(figure))),
  ];
  const columns = make("div", { class: "export-columns" }, state === "faulty" ? "" : preview, make("div", {}, ...groups));
  dialog("Export", "exports", status, columns).addEventListener("close", release);
}

/**
 * @param {string} title
 * @param {string} hint
 * @param {...HTMLElement} buttons
 */
const group = (title, hint, ...buttons) =>
  make("section", {}, make("h3", { class: "caption" }, title), make("p", { class: "buttons" }, ...buttons), make("p", { class: "hint" }, hint));

/**
 * The picture as it will be exported, with the choice of its shape and theme.
 * @param {Figure} figure
 */
function picture(figure) {
  const shape = make("select", {}, ...Object.keys(SHAPES).map((name) => make("option", {}, name)));
  const [dark, image] = [make("input", { type: "checkbox" }), make("img", { alt: "The picture that will be exported" })];
  const size = () => Object.values(SHAPES)[shape.selectedIndex];
  const svg = (/** @type {number | undefined} */ step, isFrame = false) =>
    figure.svg(step, size()[0], size()[1], dark.checked, isFrame) ?? "";
  const release = () => URL.revokeObjectURL(image.src);
  async function show() {
    const [drawn, stale] = [svg(figure.step()), image.src];
    if (drawn) image.src = await imageAddress(drawn);
    URL.revokeObjectURL(stale);
  }
  const choices = make("p", { class: "buttons" }, make("label", {}, "Shape ", shape), make("label", {}, dark, " Dark"));
  choices.addEventListener("change", show);
  // The dialog opens first, since basins take a while.
  setTimeout(show, 30);
  return { preview: make("div", { class: "preview" }, image, choices), svg, release };
}

/** @param {Figure} figure */
function frameCode(figure) {
  const src = new URL(`embed/#${figure.fragment()}`, root).href;
  return make("iframe", { src, title: "A live figure from Switchback", width: "100%", height: "560", loading: "lazy", frameborder: "0" }).outerHTML;
}
