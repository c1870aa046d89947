// The engine against its rivals, with no page around either.

import { fileURLToPath } from "node:url";
import { problems, sheetOf } from "./problems.js";
import { mainThreadCost } from "./measure.js";

/** @typedef {import("@playwright/test").Page} Page */
/** @typedef {import("./problems.js").Problem} Problem */
/** @typedef {typeof import("./rivals.js")} Rivals */
/**
 * @typedef {object} Engine
 * @property {() => Promise<void>} default
 * @property {(sheet: string) => Float64Array} text_to_contours
 * @property {{ of: (formula: string) => { fill: () => number } }} Grid
 */

const LIBRARIES = ["mathjs/lib/browser/math.js", "d3-array/dist/d3-array.js", "d3-contour/dist/d3-contour.js", "fmin/build/fmin.js"];

/**
 * Serves a blank page, the rivals and the engine from the disk, under the site's address.
 * @param {Page} page
 * @returns {Promise<void>}
 */
async function load(page) {
  /** @type {(path: string) => string} */
  const file = (path) => fileURLToPath(new URL(path, import.meta.url));
  await page.route("**/bench/*", (route) => {
    const name = route.request().url().split("/").at(-1);
    if (!name) return route.fulfill({ contentType: "text/html", body: "<canvas width=684 height=684></canvas>" });
    return route.fulfill({ path: file(name === "rivals.js" ? name : `../target/bench/${name}`) });
  });
  await page.goto("bench/");
  for (const library of LIBRARIES) await page.addScriptTag({ path: file(`node_modules/${library}`) });
}

/**
 * Prints the comparison, and leaves the page ready for `rivalEditCost`.
 * @param {Page} page
 * @returns {Promise<void>}
 */
export async function compareEngines(page) {
  await load(page);
  for (const problem of problems) {
    const found = await page.evaluate(
      async ({ problem, sheet }) => {
        /** @type {Rivals} */
        const rivals = await import(`${location.href}rivals.js`);
        /** @type {Engine} */
        const engine = await import(`${location.href}switchback_bench.js`);
        await engine.default();
        const [grid, byHand] = [engine.Grid.of(problem.objective), rivals.byHand(problem)];
        const [ours, theirs] = [engine.text_to_contours(sheet), rivals.stack(problem).end];
        if (Math.abs(grid.fill() - byHand()) > 1e-9) throw new Error("The grids differ.");
        return {
          apart: Math.hypot(ours[0] - theirs[0], ours[1] - theirs[1]),
          times: rivals.time([() => rivals.stack(problem), () => engine.text_to_contours(sheet), byHand, () => grid.fill()]),
        };
      },
      { problem, sheet: sheetOf(problem) },
    );
    const [stack, engine, byHand, grid] = found.times;
    console.log(`${problem.name} (the two runs end ${found.apart.toExponential(0)} apart)`);
    console.log(`  text to contours and a run: ${engine.toFixed(2)} ms against ${stack.toFixed(1)} ms, ${(stack / engine).toFixed(1)} times faster`);
    console.log(`  the grid alone: ${grid.toFixed(2)} ms against ${byHand.toFixed(2)} ms by hand`);
  }
}

/**
 * The main thread's milliseconds for one edit by the rivals, with painting.
 * @param {Page} page
 * @param {Problem} problem
 * @returns {Promise<number>}
 */
export function rivalEditCost(page, problem) {
  return mainThreadCost(page, 3, () => paintRivals(page, problem));
}

/**
 * @param {Page} page
 * @param {Problem} problem
 * @returns {Promise<void>}
 */
function paintRivals(page, problem) {
  return page.evaluate(async (problem) => {
    /** @type {Rivals} */
    const rivals = await import(`${location.href}rivals.js`);
    const context = /** @type {CanvasRenderingContext2D} */ (document.querySelector("canvas")?.getContext("2d"));
    rivals.paint(context, rivals.stack(problem).contours);
  }, problem);
}
