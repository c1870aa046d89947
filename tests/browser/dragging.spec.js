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
