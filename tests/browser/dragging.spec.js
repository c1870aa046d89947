// A drag is drawn roughly and its words lag. Whatever ends it must leave the page exact.

import { box, link, onPage, open, picture, sheetInAddress, verdict } from "./support/bench.js";
import { expect, test } from "./support/fixtures.js";

const sheet = (a) => `let a = ${a} in [0, 1]
minimize (x - a)^2 + 3y^2 + x^4
subject to x + y >= 1
start (1, 1)
method sqp
view x in [-2, 2], y in [-2, 2]
`;

/** Moves the slider on each of 13 frames without letting go, and says what the page held in the last. */
const slide = (page) =>
  page.getByRole("slider", { name: "a", exact: true }).evaluate(async (slider) => {
    for (let i = 0; i < 13; i++) {
      slider.stepUp(5);
      slider.dispatchEvent(new Event("input", { bubbles: true }));
      // Microtasks alone give no timer the chance to take the hand for resting.
      for (let round = 0; round < 200; round++) await null;
    }
    return { ground: document.querySelector("canvas.ground").toDataURL(), address: decodeURIComponent(location.hash) };
  });

test("a hand that rests on a slider gets the picture, the words and the address of a fresh page", async ({ page }) => {
  const words = () => Promise.all([verdict(page).locator(".headline"), page.locator(".iterates")].map((part) => part.innerText()));
  await open(page, sheet(0.65));
  await expect(verdict(page)).toContainText("minimum");
  await page.evaluate(() => document.fonts.ready);
  const exact = { ground: await picture(page, "ground"), words: await words() };

  await page.goto(link(sheet(0)));
  await expect.poll(words).not.toEqual(exact.words);
  const moving = await slide(page);
  expect(moving.ground).not.toBe(exact.ground);
  expect(moving.address).not.toContain("a = 0.65");
  await expect.poll(async () => (await picture(page, "ground")) === exact.ground).toBe(true);
  await expect.poll(words).toEqual(exact.words);
  await expect.poll(() => sheetInAddress(page)).toBe(sheet(0.65));
  await page.goto("lab/");
  await expect(page.getByRole("spinbutton", { name: "Value of a" })).toHaveValue("0.65");
});

test("dragging the start leaves the ground alone, and the handle ends where the start does", async ({ page }) => {
  await open(page, sheet(0));
  await page.evaluate(() => document.fonts.ready);
  const [ground, end] = [await picture(page, "ground"), await onPage(page, [-1, 1.5])];
  await page.mouse.move(...(await onPage(page, [1, 1])));
  await page.mouse.down();
  await page.mouse.move(...end, { steps: 13 });
  expect((await picture(page, "ground")) === ground).toBe(true);
  await page.mouse.up();
  await expect(box(page, "Start")).toHaveValue(/^\((-1|-0\.99\d|-1\.00\d), (1\.5|1\.49\d|1\.50\d)\)$/);
  const { x, y, width, height } = await page.locator(".handle").boundingBox();
  expect(Math.hypot(x + width / 2 - end[0], y + height / 2 - end[1])).toBeLessThan(2);
});

test("a drag that falls behind blurs the ground alone, and only until the hand lets go", async ({ page }) => {
  await open(page, sheet(0.3));
  await page.evaluate(() => document.fonts.ready);
  const exact = await picture(page, "ground");
  await page.goto(link(sheet(0)));
  const slider = page.getByRole("slider", { name: "a", exact: true });
  await expect(slider).toHaveValue("0");
  // The clock is the test's, so each edit takes exactly as long as it says.
  await page.clock.install();
  await page.clock.pauseAt(Date.now() + 60_000);
  const drag = async (milliseconds) => {
    for (let i = 0; i < 5; i++) {
      await slider.evaluate((slider) => {
        slider.stepUp(3);
        slider.dispatchEvent(new Event("input", { bubbles: true }));
      });
      await page.clock.fastForward(milliseconds);
    }
  };
  const densities = () => page.locator(".surface canvas").evaluateAll((all) => all.map((canvas) => (canvas.width / canvas.clientWidth).toFixed(1)));
  const headlineColour = () => verdict(page).locator(".headline").evaluate((line) => getComputedStyle(line).color);
  const [sharp, green] = [await densities(), await headlineColour()];
  await drag(1);
  expect(await densities()).toEqual(sharp);
  await drag(40);
  const [ground, overlay] = (await densities()).map(Number);
  expect(ground).toBeCloseTo(sharp[0] / 2, 0.5);
  expect(overlay).toBeGreaterThanOrEqual(1);
  expect(await headlineColour(), "a verdict that lags is greyed").not.toBe(green);
  await slider.dispatchEvent("change");
  await page.clock.resume();
  await expect(page.getByRole("spinbutton", { name: "Value of a" })).toHaveValue("0.3");
  await expect.poll(async () => (await picture(page, "ground")) === exact).toBe(true);
  expect(await densities()).toEqual(sharp);
  expect(await headlineColour()).toBe(green);
});
