// By keyboard alone, by touch, with a screen reader, and in a browser that lacks something.

import { box, button, onPage, open, sheetInAddress, windowOf } from "./support/bench.js";
import { expect } from "./support/fixtures.js";
import { LECTURE as EXERCISES, test } from "./support/sample.js";

const LECTURE = "lectures/gradient-descent/";
const VALLEY = "minimize (x^2 + 10y^2)/2\nstart (10, 1)\nmethod gradient step=exact";

async function tabTo(page, target) {
  for (let presses = 0; presses < 80; presses++) {
    await page.keyboard.press("Tab");
    if (await target.evaluate((element) => element === document.activeElement)) return;
  }
  throw new Error(`Tab never reaches ${target}`);
}

test.describe("by keyboard", () => {
  test("every control of the workbench is a tab stop that shows its focus", async ({ page }) => {
    await open(page, VALLEY, 1);
    await expect(page.locator(".proof.working")).toBeHidden();
    const controls = page.locator(":is(a, button, input, select, textarea, summary, [tabindex='0']):visible:not(:disabled)");
    const unseen = await controls.evaluateAll((all) => (window.unseen = new Set(all)).size);
    expect(unseen).toBeGreaterThan(20);
    for (let i = 0; i < unseen; i++) {
      await page.keyboard.press("Tab");
      await page.evaluate(() => {
        const { outlineStyle, outlineWidth } = getComputedStyle(document.activeElement);
        if (outlineStyle !== "none" && parseFloat(outlineWidth) >= 2) window.unseen.delete(document.activeElement);
      });
    }
    expect(await page.evaluate(() => [...window.unseen].map((element) => element.outerHTML))).toEqual([]);
  });

  test("the plot zooms, pans and steps, and its start moves", async ({ page }) => {
    await open(page, VALLEY, 0);
    const [plot, [[left, right]]] = [page.locator(".plot"), await windowOf(page)];
    const corner = async () => page.screenshot({ clip: { ...(await plot.boundingBox()), width: 60, height: 4 } });
    const unfocused = await corner();
    await tabTo(page, page.locator(".surface"));
    expect(await corner(), "the canvas does not hide the focus").not.toEqual(unfocused);
    await page.keyboard.press("ArrowRight");
    await expect(page.locator(".place")).toHaveText(/^step 1 of/);
    await page.keyboard.press("-");
    await expect.poll(async () => (await windowOf(page))[0][1]).toBeGreaterThan(right);
    await page.keyboard.press("Shift+ArrowLeft");
    await expect.poll(async () => (await windowOf(page))[0][0]).toBeLessThan(left);
    await tabTo(page, page.getByRole("button", { name: /^Start: drag/ }));
    await page.keyboard.press("Shift+ArrowUp");
    await expect(box(page, "Start")).toHaveValue(/^\(10(\.0\d*)?, [12]\.\d+\)$/);
    await expect(page.locator(".announcement")).toHaveText(/^At \(10(\.0\d*)?, [12]\.\d+\)\./);
  });

  test("a point is placed on an exercise's plot, and snaps", async ({ page }) => {
    await page.goto(EXERCISES);
    const card = page.locator("#well");
    await card.locator(".surface[data-window]").focus();
    for (let i = 0; i < 40 && !(await card.getByRole("textbox").inputValue()).startsWith("(1.41421"); i++) {
      await page.keyboard.press("ArrowRight");
    }
    await tabTo(page, button(card, "Check"));
    await page.keyboard.press("Enter");
    await expect(card.locator(".feedback")).toHaveText(/^Right/);
  });
});

test.describe("by touch at 360 px", () => {
  test.use({ viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true });

  /** Moves each finger from one place to another. */
  async function swipe(page, ...fingers) {
    const device = await page.context().newCDPSession(page);
    const touch = (type, t) => {
      const at = ([[x, y], [u, v]], id) => ({ id, x: x + t * (u - x), y: y + t * (v - y) });
      return device.send("Input.dispatchTouchEvent", { type, touchPoints: t === undefined ? [] : fingers.map(at) });
    };
    await touch("touchStart", 0);
    for (const t of [0.05, 0.1, 0.3, 0.6, 1]) await touch("touchMove", t);
    await touch("touchEnd");
  }
  const scrolled = (page) => page.evaluate(() => scrollY);

  test("a finger drags the start, two pinch, and one scrolls past the plot", async ({ page }) => {
    await open(page, VALLEY);
    await swipe(page, [await onPage(page, [10, 1]), await onPage(page, [6, -3])]);
    await expect(box(page, "Start")).toHaveValue(/^\((6|5\.9|6\.0)\d*, -(3|2\.9|3\.0)\d*\)$/);

    const width = async () => (await windowOf(page))[0].reduce((left, right) => right - left);
    const [before, { y }] = [await width(), await page.locator(".surface").boundingBox()];
    await swipe(page, [[100, y + 130], [100, y + 90]], [[100, y + 210], [100, y + 250]]);
    await expect.poll(async () => before / (await width())).toBeCloseTo(2, 1);
    expect(await page.evaluate(() => [scrollY, visualViewport.scale])).toEqual([0, 1]);

    const [[left]] = await windowOf(page);
    await swipe(page, [[60, y + 100], [160, y + 105]]);
    await expect.poll(async () => (await windowOf(page))[0][0]).toBeLessThan(left);

    const sheet = sheetInAddress(page);
    await swipe(page, [[60, y + 250], [64, y + 100]]);
    await expect.poll(() => scrolled(page)).toBeGreaterThan(80);
    expect(sheetInAddress(page)).toBe(sheet);
  });

  test("the header fits, and the buttons of a figure suit a finger", async ({ page }) => {
    await page.goto(`${LECTURE}#valley`);
    const step = button(page.locator("#valley"), "Step");
    await step.tap();
    await expect(page.locator("#valley .place")).toHaveText(/^step 1 of/);
    expect((await step.boundingBox()).height).toBeGreaterThanOrEqual(38);
    expect(await page.evaluate(() => [document.documentElement.scrollWidth, visualViewport.scale])).toEqual([360, 1]);
  });
});

test("a screen reader hears where the user stops, and nothing on the way", async ({ page }) => {
  await page.goto(`${LECTURE}#valley`);
  const figure = page.locator("#valley");
  await expect(figure.getByRole("img", { name: /^Contours of the objective over x and y\. Gradient descent goes from/ })).toBeVisible();
  await expect(figure.locator(".sentence")).not.toBeEmpty();
  await page.evaluate(() => {
    const region = document.querySelector(".announcement");
    window.heard = region.textContent ? [region.textContent] : [];
    new MutationObserver(() => window.heard.push(region.textContent)).observe(region, { childList: true });
  });
  const heard = () => page.evaluate(() => window.heard);

  await button(figure, "Step").evaluate(async (step) => {
    for (let i = 0; i < 3; i++) {
      step.click();
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
  });
  const third = expect.stringMatching(/^Step 3\. The gradient is /);
  await expect.poll(heard).toEqual([third]);
  await button(figure, "Play").press("Enter");
  await expect(figure.locator(".place")).toHaveText(/^step ([6-9]|\d\d) of/);
  await button(figure, "Pause").press("Enter");
  const [step] = (await figure.locator(".place").textContent()).match(/\d+/);
  await expect.poll(heard).toEqual([third, expect.stringContaining(`Step ${step}. `)]);
});

test("with reduced motion, the home page's figure waits to be played", async ({ page }) => {
  await page.emulateMedia({ reducedMotion: "reduce" });
  await page.goto("./");
  await expect(page.locator(".place")).toHaveText(/^[1-9]\d* steps$/);
  await expect(button(page, "Play")).toBeVisible();
});

test("without WebAssembly, each page says so and can still be read", async ({ page }) => {
  await page.addInitScript(() => delete window.WebAssembly);
  await page.goto(EXERCISES);
  await expect(page.getByRole("alert")).toContainText("WebAssembly turned off");
  await page.locator("#project").getByText("Hint").click();
  await expect(page.getByText("on the ray")).toBeVisible();
  await page.goto("lab/");
  await expect(page.getByRole("alert")).toContainText("The app cannot start");
});

test("the app starts whatever type the server gives it, and says when it is missing", async ({ page, faults }) => {
  await page.route("**/*.wasm", async (route) => route.fulfill({ response: await route.fetch(), contentType: "text/plain" }));
  await open(page, VALLEY);
  expect(faults).toEqual([]);
  await page.route("**/*.wasm", (route) => route.fulfill({ status: 404 }));
  await page.goto(LECTURE);
  await expect(page.getByRole("alert")).toContainText("could not be loaded");
  faults.length = 0;
});

for (const width of [1440, 360]) {
  test(`at ${width} px the text comes first, and stays put when the app arrives`, async ({ page }) => {
    test.slow();
    await page.setViewportSize({ width, height: 1200 });
    let [gate, admit] = [];
    await page.route("**/*.wasm", (route) => gate.then(() => route.fallback()));
    for (const [address, awake] of [
      ["./", ".live canvas"],
      [`${LECTURE}#valley`, "#valley canvas"],
      ["lectures/convex-sets/#chord", "#chord canvas"],
      [`${EXERCISES}#project`, "#project form"],
    ]) {
      gate = new Promise((resolve) => (admit = resolve));
      await page.goto(address, { waitUntil: "domcontentloaded" });
      await page.evaluate(() => document.fonts.ready);
      const text = page.locator("main :is(h1, h2, figcaption, .block), main > p");
      const inSight = () =>
        text.evaluateAll((parts) =>
          parts.map((part) => Math.round(part.getBoundingClientRect().top)).filter((top) => top > 0 && top < innerHeight),
        );
      const before = await inSight();
      expect(before.length, address).toBeGreaterThan(0);
      await expect(page.locator(awake)).toHaveCount(0);
      admit();
      await expect(page.locator(awake).first()).toBeVisible();
      expect(await inSight(), address).toEqual(before);
    }
  });
}
