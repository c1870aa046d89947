// From a figure's SVG to PNG, and from one for each step to an animated GIF.

import { GIFEncoder, nearestColorIndex, quantize } from "gifenc";
import { make } from "./dom.js";

/** Pixels of a PNG and of a GIF to each one of the SVG. */
const [PNG_DENSITY, GIF_DENSITY] = [3, 1.5];
const MOST_FRAMES = 60;
/** The place in a frame's palette that lets the frame before show through. */
const UNCHANGED = 255;
/** The colours of a frame that are kept exactly. */
const EXACT = 180;

/** @type {Promise<string> | undefined} */
let fonts;

/** The page's fonts as CSS that needs no request, since an SVG that is drawn as an image may make none. */
async function embeddedFonts() {
  const rules = [...document.styleSheets].flatMap((sheet) => [...sheet.cssRules]);
  const faces = rules.filter((rule) => rule instanceof CSSFontFaceRule && /Inter|STIX/.test(rule.cssText));
  const embed = async (/** @type {CSSRule} */ { cssText, parentStyleSheet }) => {
    const path = cssText.match(/url\("?([^")]+)/)?.[1];
    if (!path) return "";
    const file = await (await fetch(new URL(path, parentStyleSheet?.href ?? location.href))).blob();
    const reader = new FileReader();
    await new Promise((loaded) => Object.assign(reader, { onloadend: loaded }).readAsDataURL(file));
    return cssText.replace(path, String(reader.result)).replace(/font-display:[^;]*;/, "");
  };
  // Without a font the picture is still right, in the system's type.
  return (await Promise.all(faces.map((face) => embed(face).catch(() => "")))).join("");
}

/**
 * An address for an image of the SVG in the page's fonts. It must be revoked.
 * @param {string} svg
 */
export async function imageAddress(svg) {
  const styled = svg.replace(/<\/svg>\s*$/, `<style>${await (fonts ??= embeddedFonts())}</style></svg>`);
  return URL.createObjectURL(new Blob([styled], { type: "image/svg+xml" }));
}

/**
 * @param {string} svg
 * @param {number} density
 */
async function paint(svg, density) {
  const image = make("img", { src: await imageAddress(svg) });
  await image.decode().finally(() => URL.revokeObjectURL(image.src));
  const [width, height] = [image.width, image.height].map((side) => Math.round(side * density));
  const canvas = Object.assign(make("canvas"), { width, height });
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d", { willReadFrequently: true }));
  context.drawImage(image, 0, 0, width, height);
  return context;
}

/**
 * @param {string} svg
 * @returns {Promise<Blob>}
 */
export async function png(svg) {
  const { canvas } = await paint(svg, PNG_DENSITY);
  return new Promise((done, fail) => canvas.toBlob((blob) => (blob ? done(blob) : fail(new Error("no PNG")))));
}

/**
 * Every step of a short run. Of a long one, every step at first and then ever fewer, up to the last.
 * @param {number} last
 */
function framedSteps(last) {
  const length = Math.min(last + 1, MOST_FRAMES);
  return Array.from({ length }, (_, i) => Math.max(i, Math.round(last ** (i / (length - 1))) * Math.sign(i)));
}

/**
 * A palette for these pixels, and the place in it of each. The commonest colours are exact: where one
 * frame repaints part of a band, a colour that is only near would leave a stain.
 * @param {Uint32Array} pixels
 */
function palettise(pixels) {
  /** @type {Map<number, number>} */
  const counts = new Map();
  for (const pixel of pixels) counts.set(pixel, (counts.get(pixel) ?? 0) + 1);
  const ranked = [...counts].sort((a, b) => b[1] - a[1]).map(([pixel]) => pixel);
  const bytes = (/** @type {number[]} */ some) => new Uint8Array(Uint32Array.from(some).buffer);
  const rgb = (/** @type {number} */ pixel) => [...bytes([pixel]).subarray(0, 3)];
  const rare = ranked.length > EXACT ? quantize(bytes(ranked.slice(EXACT)), UNCHANGED - EXACT) : [];
  const colours = [...ranked.slice(0, EXACT).map(rgb), ...rare];
  const places = new Map(ranked.map((pixel) => [pixel, nearestColorIndex(colours, rgb(pixel))]));
  return { palette: Array.from({ length: UNCHANGED + 1 }, (_, place) => colours[place] ?? [0, 0, 0]), places };
}

/**
 * Undefined if it was given up.
 * @param {(step: number) => string} frame
 * @param {number} last
 * @param {(share: number) => boolean} goesOn It is told the progress.
 */
export async function gif(frame, last, goesOn) {
  const [encoder, steps] = [GIFEncoder(), framedSteps(last)];
  let before = new Uint32Array();
  for (const [i, step] of steps.entries()) {
    if (!goesOn(i / steps.length)) return undefined;
    const context = await paint(frame(step), GIF_DENSITY);
    const { width, height } = context.canvas;
    const pixels = new Uint32Array(context.getImageData(0, 0, width, height).data.buffer);
    const { palette, places } = palettise(pixels.filter((pixel, at) => pixel !== before[at]));
    const indices = new Uint8Array(pixels.length);
    pixels.forEach((pixel, at) => (indices[at] = pixel === before[at] ? UNCHANGED : (places.get(pixel) ?? 0)));
    const delay = step === last ? 2500 : Math.max(120, 900 - 60 * i);
    encoder.writeFrame(indices, width, height, { palette, delay, transparent: i > 0, transparentIndex: UNCHANGED, dispose: 1 });
    before = pixels;
  }
  encoder.finish();
  return encoder.bytes();
}
