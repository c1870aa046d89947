// A QR code that hands a figure, or a place in a lecture, to the phones in the room.

import { encode } from "uqr";
import { dialog, make } from "./dom.js";
import { isLoopback, root } from "./figures.js";

/** Bytes in the largest code, and in one that is still coarse enough to scan from a seat. */
const [MOST, COARSE] = [2953, 700];

/** Where the students find the course, if that is not where it is shown from. */
let published = "";

/**
 * The path of a figure, with no more escapes than a fragment needs, since each makes the code finer.
 * @param {import("./figures.js").Figure} figure
 */
function figurePath(figure) {
  const sheet = encodeURIComponent(figure.brief()).replace(/%(2[BCF]|3[ABD])/g, decodeURIComponent);
  return `embed/#sheet=${sheet}${figure.step() === undefined ? "" : `&step=${figure.step()}`}`;
}

/** The root of the site that the code should lead to; undefined if none is known that a phone can reach. */
function site() {
  if (!isLoopback(root)) return root;
  const typed = published.trim().replace(/^(?!https?:\/\/)/i, "https://").replace(/\/*$/, "/");
  try {
    return isLoopback(new URL(typed)) ? undefined : new URL(typed);
  } catch {
    return undefined;
  }
}

/** @param {string} address */
function code(address) {
  const { data, size } = encode(address, { ecc: "L", boostEcc: true, border: 4 });
  const canvas = make("canvas", { width: `${size}`, height: `${size}`, role: "img", "aria-label": "QR code" });
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  // Dark on light in either theme, which is all that some scanners read.
  data.forEach((row, y) =>
    row.forEach((isDark, x) => Object.assign(context, { fillStyle: isDark ? "#000" : "#fff" }).fillRect(x, y, 1, 1)),
  );
  return canvas;
}

/** @param {import("./figures.js").Figure | undefined} figure Without one, the code leads to this place in the page. */
export function showCode(figure) {
  const path = figure ? figurePath(figure) : location.href.slice(root.href.length);
  const [place, status] = [make("div", { class: "code" }), make("p", { role: "status", class: "warning" })];
  const field = make("input", { type: "url", value: published, placeholder: "https://example.edu/optimisation/" });
  function show() {
    published = field.value;
    const address = new URL(path, site() ?? root).href;
    place.replaceChildren(site() && address.length <= MOST ? code(address) : "");
    if (address.length > MOST) {
      status.textContent = `This sheet is too long for a QR code: its link has ${address.length} characters, and a code holds ${MOST}. Send the link or the sheet file instead.`;
    } else if (!site()) {
      status.textContent = `This page is served at ${root.hostname}, which a phone cannot reach. If the course is also on a server, give the address of its home page.`;
    } else {
      status.textContent = address.length > COARSE ? "This sheet is long, so its code is fine and may scan only from close by." : "";
    }
  }
  field.addEventListener("input", show);
  show();
  const question = isLoopback(root) ? make("label", {}, "The course’s public address", field) : "";
  dialog("Open this on a phone", "qr", status, question, place);
}
