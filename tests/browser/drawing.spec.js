// Drawings: points that are dragged, readouts that follow them, and sheets with nothing to solve.

import { expect, test } from "./support/fixtures.js";
import { button, drag, link, picture, sheetInAddress, verdict, windowOf } from "./support/bench.js";

const CHORD = `let f(t) = t^2
point a = (-1, f(-1)) on graph f # held
point b = (1, f(1)) on graph f
region y >= f(x) label "epigraph"
segment a, b
readout "slope" (b.y - a.y) / (b.x - a.x) digits=2`;

const readouts = (page) => page.getByRole("status", { name: "Readouts" });

async function open(page, sheet) {
  await page.goto(link(sheet));
  await expect(page.locator(".surface[data-window]").first()).toBeVisible();
}

test("a point stays on its graph, and the readout and the text follow it", async ({ page }) => {
  await open(page, CHORD);
  await expect(readouts(page)).toHaveText("slope 0");
  await expect(verdict(page)).toBeHidden();
  await expect(page.locator(".transport")).toBeHidden();
  const [frame, before] = [await windowOf(page), await picture(page, "drawing")];

  // The chord of t² from a to 1 has slope a + 1.
  await drag(page, [-1, 1], [0.5, 1.2]);
  await expect(readouts(page)).toHaveText("slope 1.5");
  await expect.poll(() => sheetInAddress(page)).toContain("point a = (0.5, 0.25) on graph f # held");
  expect(await windowOf(page)).toEqual(frame);
  expect(await picture(page, "drawing")).not.toEqual(before);

  await button(page, "Undo").click();
  await expect(readouts(page)).toHaveText("slope 0");
  await page.getByRole("button", { name: /^Point b/ }).press("Shift+ArrowLeft");
  await expect(readouts(page)).toContainText("slope −0.");
});

test("toggles and choices edit their statements", async ({ page }) => {
  await open(page, `toggle twice = off\nchoice size = "small" in ["small", "large"]\nreadout "r" if(twice, 2, 1) if(size = "large", 10, 1)`);
  await page.getByRole("checkbox", { name: "twice" }).check();
  await page.getByRole("combobox", { name: "size" }).selectOption("large");
  await expect(readouts(page)).toHaveText("r 20");
  await expect.poll(() => sheetInAddress(page)).toContain(`twice = on\nchoice size = "large" in`);
});

test("a point moves the problem, and the run feeds a readout", async ({ page }) => {
  await open(page, `point c = (1, 1)
minimize (x - c.x)^2 + (y - c.y)^2
start (-1, 0)
method newton
view [-3, 3]
readout "now" run.current`);
  await drag(page, [1, 1], [2, -1]);
  await expect(readouts(page)).toHaveText("now (2, −1)");
  await page.locator(".surface").press("Home");
  await expect(readouts(page)).toHaveText("now (−1, 0)");

  // Taking the objective away takes the runs with it, and giving it back restores them.
  const sheet = page.getByRole("textbox", { name: "Sheet", exact: true });
  await sheet.fill("point c = (1, 1)");
  await expect(verdict(page)).toBeHidden();
  await sheet.fill("point c = (1, 1)\nminimize (x - c.x)^2");
  await expect(verdict(page)).toContainText(/minimum/i);
});

test("panels stand side by side, and are stacked on a phone", async ({ page }) => {
  const corners = () => page.locator(".pane").evaluateAll((all) => all.map((it) => it.getBoundingClientRect().toJSON()));
  await page.setViewportSize({ width: 1280, height: 800 });
  await open(page, `point a = (1, 1)\npanel "Twice"\ndot 2a`);
  const [left, right] = await corners();
  expect([right.y, right.x >= left.right]).toEqual([left.y, true]);
  await page.setViewportSize({ width: 360, height: 740 });
  const [upper, lower] = await corners();
  expect([lower.x, lower.y >= upper.bottom, lower.right <= 360]).toEqual([upper.x, true, true]);
});
