// The Dual panel: one multiplier, dragged on any chart, moves them all.

import { expect, test } from "./support/fixtures.js";
import { button, open, picture, sheetInAddress } from "./support/bench.js";

const BOWL = "minimize x^2 + y^2\nsubject to x + y >= 4\nshow dual\n";
const BINARY = "minimize 10x + 3y\nsubject to 5x + y >= 4\nbinary x, y\nshow dual\n";

const bound = (page, name) => page.locator(`.bounds .${name} b`);
const field = (page) => page.getByRole("spinbutton", { name: /^Value of/ }).first();
const chart = (page, name) => page.locator(`.chart.${name}[aria-busy="false"]`);
const drawing = (page, name) => chart(page, name).locator("canvas").evaluate((canvas) => canvas.toDataURL());

/** Drags between two places, given as shares of a chart's width and height, and returns μ and q. */
async function dragOn(page, name, from, to) {
  const before = await field(page).inputValue();
  await chart(page, name).scrollIntoViewIfNeeded();
  const { x, y, width, height } = await chart(page, name).boundingBox();
  await page.mouse.move(x + from[0] * width, y + from[1] * height);
  await page.mouse.down();
  await page.mouse.move(x + to[0] * width, y + to[1] * height, { steps: 3 });
  await page.mouse.up();
  await expect(field(page)).not.toHaveValue(before);
  const q = await bound(page, "here").textContent();
  return [Number(await field(page).inputValue()), Number(q.replace("−", "-"))];
}

test("without a gap, a drag traces q, and the best price meets the primal value", async ({ page }) => {
  await open(page, BOWL);
  await expect(page.locator(".conclusion")).toContainText("There is no gap");
  const before = [await picture(page, "ground"), await drawing(page, "set")];
  const [mu, q] = await dragOn(page, "function", [0.5, 0.5], [0.25, 0.5]);
  expect(mu).toBeLessThan(3);
  expect(q).toBeCloseTo(4 * mu - mu ** 2 / 2, 2);
  expect(await picture(page, "ground")).not.toBe(before[0]);
  expect(await drawing(page, "set")).not.toBe(before[1]);

  await page.getByRole("slider", { name: /^Multiplier/ }).press("Home");
  await expect(bound(page, "here")).toHaveText("0");
  await button(page, "Best prices").click();
  await expect(field(page)).toHaveValue("4");
  await expect(bound(page, "here")).toHaveText("8");
});

test("with a gap, no drag lifts q to the primal value", async ({ page }) => {
  await open(page, BINARY);
  await expect(page.locator(".conclusion")).toContainText("gap of 2");
  await expect(bound(page, "primal")).toHaveText("10");
  const dual = (mu) => 4 * mu + Math.min(0, 10 - 5 * mu) + Math.min(0, 3 - mu);
  for (const [name, to] of [
    ["function", [0.85, 0.5]],
    ["set", [0.9, 0.5]],
  ]) {
    const [mu, q] = await dragOn(page, name, [0.8, 0.6], to);
    expect(q).toBeCloseTo(dual(mu), 2);
    expect(q).toBeLessThan(8);
  }
});

test("the checkboxes write the sheet, and a hidden panel is not built", async ({ page }) => {
  await open(page, "minimize -x^2\nsubject to x = 0.5\n 0 <= x <= 1\n");
  await expect(page.locator(".dual")).toHaveCount(0);
  await button(page, "Dual").click();
  await expect(bound(page, "best")).toHaveText("−∞");
  for (const name of ["Price g₁", "Price g₂"]) await page.getByRole("checkbox", { name }).uncheck();
  await expect(bound(page, "best")).toHaveText("−0.5");
  await expect.poll(() => sheetInAddress(page)).toContain("price h1\n");
  for (const [tab, name] of [
    ["Value function", "value"],
    ["Saddle", "saddle"],
  ]) {
    await button(page, tab).click();
    await expect(chart(page, name)).toBeVisible();
  }
});
