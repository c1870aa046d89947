// The live figures of the page, as src/bridge.rs offers them.

/**
 * @typedef {object} Figure
 * @property {() => string} sheet
 * @property {() => string} brief The sheet without its comments and claims.
 * @property {() => string} fragment What follows the # in a link to it.
 * @property {(sheet: string) => void} open
 * @property {(bytes: Uint8Array) => string | undefined} foreign A sentence, if a file is of a known kind that is no sheet.
 * @property {() => number | undefined} step Undefined while the whole run is shown.
 * @property {() => number} last The last step of the longest run.
 * @property {(step: number | undefined) => void} go
 * @property {() => "faulty" | "drawing" | "running" | "solved"} state
 * @property {(step: number | undefined, width: number, height: number, isDark: boolean, isFrame: boolean) => string | undefined} svg
 * @property {(extension: "csv" | "tex" | "py") => string | undefined} text
 */

/** @type {Map<Element | null, Figure>} Each by the element that it woke in. */
export const figures = new Map();

/**
 * @param {Element} element
 * @param {Figure} figure
 */
export function register(element, figure) {
  figures.set(element, figure);
}

export const workbench = () => figures.get(document.getElementById("workbench"));

/** The address of the site's root. */
export const root = new URL(document.body.dataset.root ?? "./", location.href);

/**
 * Whether an address leads each reader to their own computer, and so cannot be handed out.
 * @param {URL} address
 */
export const isLoopback = ({ hostname }) =>
  /^((.*\.)?localhost\.?|127(\.\d+){3}|0\.0\.0\.0|\[::1?\])$/.test(hostname);
