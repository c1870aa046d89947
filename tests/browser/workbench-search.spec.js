// The search tree, and the proof that follows a verdict.

import { expect, test } from "./support/fixtures.js";
import { button, open, picture, sheetInAddress, verdict } from "./support/bench.js";

const KNAPSACK =
  "maximize 5x + 8y\nsubject to x + y <= 6; 5x + 9y <= 45; x, y >= 0\ninteger x, y\nmethod branch-and-bound";
const WELLS = "minimize (x^2 - 1)^2 + x/4 + y^2\nstart (1.5, 1)\nview x in [-2, 2], y in [-2, 2]";
// No box that meets x = 0 has a bound, so this search could only end by spending its budget.
const ENDLESS = "minimize y^2 + (x - sin(x))/x^3 + (x - 2)^2\nstart (2, 1)\nview x in [-3, 3], y in [-3, 3]";

test("the tree grows with the steps, and a node leads to its step", async ({ page }) => {
  await open(page, KNAPSACK);
  const nodes = page.getByRole("group", { name: "Search tree" }).getByRole("button");
  await expect(nodes).toHaveCount(7);
  await expect(nodes.first()).toContainText("41.25");
  await expect(verdict(page)).toContainText("Global maximum at (0, 5)");

  const before = await picture(page, "overlay");
  await nodes.filter({ hasText: "39" }).click();
  await expect(page.locator(".place")).toHaveText(/^step 2 of/);
  await expect(nodes).toContainText(["split", "solved", "open"]);
  await expect(nodes.nth(1)).toHaveAttribute("aria-current", "step");
  await expect(nodes.nth(1)).toBeFocused();
  expect(await picture(page, "overlay")).not.toEqual(before);
});

test("a local minimum is shown a better point, and from there is proved global", async ({ page }) => {
  await open(page, WELLS);
  await expect(verdict(page)).toContainText("Only local: a better point is here");
  await button(page, "Start there").click();
  await expect(verdict(page)).toContainText("Global minimum within this view");
  expect(sheetInAddress(page)).toMatch(/start \(-1\.0\d+, 0\)/);
});

test("a claim is about one view, and goes with it", async ({ page }) => {
  await open(page, "minimize x^3 - 3x\nstart 2\nview x in [-1.6, 3]");
  await expect(verdict(page)).toContainText("Global minimum within this view");
  await page.getByLabel("Overlays and zoom").click();
  await button(page, "Zoom out").click();
  await expect(verdict(page)).not.toContainText("Global");
  await expect(verdict(page)).toContainText("Only local");
});

test("a long search shows its progress, and claims nothing when stopped", async ({ page }) => {
  await open(page, ENDLESS);
  await expect(verdict(page).getByRole("progressbar")).toBeVisible();
  await button(page, "Stop").click();
  await expect(verdict(page)).toContainText("Not settled");
  await expect(verdict(page).getByRole("progressbar")).toBeHidden();
});
