// The workbench itself: an edit, a drag, long work, and memory.

import { rivalEditCost } from "./engine.js";
import { longestTask, mainThreadCost, median, memory, painted } from "./measure.js";
import { problems, sheetOf } from "./problems.js";

/** @typedef {import("@playwright/test").Page} Page */

/**
 * @param {Page} page
 * @param {string} sheet
 * @returns {Promise<void>}
 */
async function open(page, sheet) {
  await page.goto("about:blank");
  await page.goto(`lab/#sheet=${encodeURIComponent(sheet)}`);
  await page.locator(".surface[data-window]").waitFor();
  await page.waitForTimeout(1000);
}

/**
 * One keystroke's worth of change to the objective.
 * @param {Page} page
 * @param {string} objective
 * @returns {Promise<void>}
 */
function edit(page, objective) {
  return page.evaluate((objective) => {
    const box = /** @type {HTMLTextAreaElement} */ (document.querySelector("textarea"));
    box.value = objective;
    box.dispatchEvent(new Event("input", { bubbles: true }));
  }, objective);
}

/**
 * Frames a second while the start or the slider moves on every frame.
 * @param {Page} page
 * @param {"start" | "slider"} what
 * @returns {Promise<number>}
 */
function frameRate(page, what) {
  return page.evaluate(async (what) => {
    const FRAMES = 100;
    const [handle, surface] = [".handle", ".surface"].map((name) => /** @type {HTMLElement} */ (document.querySelector(name)));
    const slider = /** @type {HTMLInputElement} */ (document.querySelector(".slider input"));
    const { x, y } = handle.getBoundingClientRect();
    /** @type {(type: string, i: number) => PointerEvent} */
    const pointer = (type, i) => new PointerEvent(type, { bubbles: true, isPrimary: true, clientX: x + i, clientY: y + i / 2 });
    if (what === "start") handle.dispatchEvent(pointer("pointerdown", 0));
    const began = await new Promise(requestAnimationFrame);
    let now = began;
    for (let i = 1; i <= FRAMES; i++) {
      if (what === "start") {
        surface.dispatchEvent(pointer("pointermove", 5 + i));
      } else {
        slider.stepUp();
        slider.dispatchEvent(new Event("input", { bubbles: true }));
      }
      now = await new Promise(requestAnimationFrame);
    }
    if (what === "start") surface.dispatchEvent(pointer("pointerup", 5 + FRAMES));
    return (1000 * FRAMES) / (now - began);
  }, what);
}

/**
 * Frames a second of a page that only replaces one canvas of the plot's size, which is the most that the machine allows.
 * @param {Page} page
 * @returns {Promise<number>}
 */
async function bareFrameRate(page) {
  await page.goto("about:blank");
  return page.evaluate(async () => {
    const [FRAMES, SIDE] = [100, 690];
    const canvas = document.body.appendChild(Object.assign(document.createElement("canvas"), { width: SIDE, height: SIDE }));
    const [context, image] = [canvas.getContext("2d"), new ImageData(SIDE, SIDE)];
    const began = await new Promise(requestAnimationFrame);
    let now = began;
    for (let i = 1; i <= FRAMES; i++) {
      image.data.fill(255 - i);
      context?.putImageData(image, 0, 0);
      now = await new Promise(requestAnimationFrame);
    }
    return (1000 * FRAMES) / (now - began);
  });
}

/** Lines that add to the work of each frame. The first is a run of 1,000 steps. */
const HEAVIER = ["method gradient", "show surface", "show gradient-field, curvature"];

/**
 * @param {import("./problems.js").Problem} problem
 * @returns {string}
 */
function withSlider(problem) {
  return `let a = 0 in [0, 1]\n${sheetOf({ ...problem, objective: `${problem.objective}+a*x` })}`;
}

/**
 * @param {Page} page
 * @param {Page} rivals
 * @returns {Promise<void>}
 */
export async function measureEditing(page, rivals) {
  for (const problem of problems) {
    await open(page, sheetOf(problem));
    let edits = 0;
    const type = () => edit(page, `${problem.objective}+${++edits}e-3*x`);
    // The browser optimises only what has run for a while, as the rivals already have.
    for (const when of ["cold", "warm"]) {
      if (when === "warm") await mainThreadCost(page, 160, type);
      const [ours, theirs] = [/** @type {number[]} */ ([]), /** @type {number[]} */ ([])];
      for (let turn = 0; turn < 5; turn++) {
        theirs.push(await rivalEditCost(rivals, problem));
        ours.push(await mainThreadCost(page, 9, type));
      }
      const [cost, rival] = [ours, theirs].map(median);
      console.log(`${problem.name}, a ${when} edit: ${cost.toFixed(1)} ms against ${rival.toFixed(1)} ms, a share of ${(cost / rival).toFixed(2)}`);
    }
  }
}

/**
 * @param {Page} page
 * @returns {Promise<void>}
 */
export async function measureDragging(page) {
  const session = await page.context().newCDPSession(page);
  console.log(`a bare canvas: ${(await bareFrameRate(page)).toFixed(0)} frames a second`);
  for (const problem of problems) {
    console.log(problem.name);
    for (const rate of [1, 4]) {
      await open(page, withSlider(problem));
      await session.send("Emulation.setCPUThrottlingRate", { rate });
      const [start, slider] = [await frameRate(page, "start"), await frameRate(page, "slider")];
      await session.send("Emulation.setCPUThrottlingRate", { rate: 1 });
      console.log(`  frames a second, processor slowed ${rate} times: start ${start.toFixed(0)}, slider ${slider.toFixed(0)}`);
    }
  }
  for (const line of HEAVIER) {
    await open(page, `${withSlider(problems[0])}\n${line}`);
    console.log(`${problems[0].name} and \`${line}\`: slider ${(await frameRate(page, "slider")).toFixed(0)} frames a second`);
  }
}

/** Sheets that keep the page busy, each with what shows that it has finished. */
const LONG_WORK = [
  {
    name: "a run of 100,000 steps",
    sheet: "minimize x^2 + y^4\nstart (1, 1)\nmethod gradient alpha=0.001 tol=0 max-steps=100000",
    done: ".outcome:text('100000'):not(:text('…'))",
  },
  {
    name: "a basin map",
    sheet: "minimize (x^2 + y - 11)^2 + (x + y^2 - 7)^2\nmethod newton\nview x in [-5, 5], y in [-5, 5]\nshow basins",
    done: ".plot:has([aria-pressed=true]:text('Basins')):not(:has(progress:visible))",
  },
  {
    name: "a global search that spends its whole budget",
    sheet: "minimize y^2 + (x - sin(x))/x^3 + (x - 2)^2\nstart (2, 1)\nview x in [-3, 3], y in [-3, 3]",
    done: ".proof .claim:has-text('Not settled')",
  },
];

/**
 * @param {Page} page
 * @returns {Promise<void>}
 */
export async function measureEndurance(page) {
  for (const { name, sheet, done } of LONG_WORK) {
    await open(page, "minimize x^2 + y^2");
    const longest = await longestTask(page, async () => {
      await page.evaluate((sheet) => void (location.hash = `sheet=${encodeURIComponent(sheet)}`), sheet);
      await page.locator(done).waitFor({ state: "attached", timeout: 120_000 });
    });
    console.log(`${name}: longest task ${longest ? `${longest} ms` : "under 50 ms"}; ${await memory(page)}`);
  }
  await open(page, sheetOf(problems[0]));
  for (let k = 1; k <= 1000; k++) {
    await edit(page, `${problems[0].objective}+${k}e-4*x`);
    await painted(page);
    if (k === 100 || k === 1000) console.log(`after ${k} edits: ${await memory(page)}`);
  }
}
