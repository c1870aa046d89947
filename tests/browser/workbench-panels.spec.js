// Choosing methods, and the panels that show how they think.

import { expect, test } from "./support/fixtures.js";
import { box, button, chooseMethod, currentRow, drag, open, picture, sheetInAddress, verdict } from "./support/bench.js";

const VALLEY = "minimize (x^2 + 10y^2)/2\nstart (10, 1)\n";
const CORNER =
  "minimize (x-1.5)^2 + (y-5)^2\nsubject to -x + y <= 2\n 2x + 3y <= 11\n x >= 0\nstart (2, 1)\nview x in [-1, 5], y in [-1, 5]";

test("the picker is searchable, and a method that does not suit says why and what would", async ({ page }) => {
  await open(page, CORNER);
  await page.locator(".method-name").click();
  await page.getByRole("searchbox").fill("newton");
  await expect(page.getByRole("heading", { name: "Second order" })).toBeVisible();
  await expect(page.locator(".choices .unsuited").first()).toContainText("no constraints");
  await page.keyboard.press("Enter");
  await expect(page.locator(".objection")).toContainText(/needs a problem with no constraints.* Try auto, /);
});

test("option controls come from the registry and write the sheet", async ({ page }) => {
  await open(page, VALLEY);
  await chooseMethod(page, page.locator(".method-name"), "gradient");
  await page.getByRole("button", { name: /^Options of/ }).click();
  await page.locator('.option[title^="step:"] select').selectOption("constant");
  await expect(page.locator('.option[title^="sigma:"]')).toBeHidden();
  await page.locator('.option[title^="alpha:"] input').pressSequentially("0.5");
  await expect.poll(() => sheetInAddress(page)).toContain("method gradient step=constant alpha=0.5");
  await expect(page.locator(".outcome")).toContainText("diverged");
});

test("the line search lists its trials, and lights each on the plot", async ({ page }) => {
  await open(page, `${VALLEY}method gradient step=armijo`, 1);
  await button(page, "Line search").click();
  await expect(page.locator(".trials li")).toContainText(["α = 1 ", "α = 0.5 ", "α = 0.25 "]);
  const before = await picture(page, "overlay");
  await page.locator(".trials li").nth(1).hover();
  expect(await picture(page, "overlay")).not.toEqual(before);
});

test("with step=manual the user picks each length, and the sheet keeps them", async ({ page }) => {
  await open(page, `${VALLEY}method gradient step=manual`);
  await page.locator(".manual input").fill("0.1");
  await button(page, "Take it").click();
  await expect(currentRow(page)).toContainText(["1", "9.0000", "0.0000"]);
  await page.locator(".chart.choosing").click();
  await expect(page.locator(".place")).toHaveText("step 2 of 2");
  expect(sheetInAddress(page)).toMatch(/lengths=\[0\.1, [\d.]+\]/);
  await page.reload();
  await button(page, "Take one back").click();
  await expect(page.locator(".place")).toHaveText("step 1 of 1");
});

test("step details give the matrix with its eigenvalues and condition number", async ({ page }) => {
  await open(page, `${VALLEY}method newton`, 1);
  await page.getByText("Step details").click();
  await expect(page.locator(".step-details mtd")).toHaveText(["1", "0", "0", "10"]);
  await expect(page.locator(".step-details")).toContainText("eigenvalues 1, 10: positive definite, condition number 10");
});

test("the measured rate of exact steps is that of Kantorovich's bound", async ({ page }) => {
  await open(page, `${VALLEY}method gradient step=exact`);
  await expect(page.locator(".rates")).toContainText("ratio about 0.669");
  await expect(page.locator(".bound")).toContainText("0.669");
  await page.getByRole("combobox", { name: "Measure of error" }).selectOption("Error in x");
  await expect(page.locator(".rates")).toContainText("ratio about 0.818");
});

test("a fit shows its data and the curve of the current iterate", async ({ page }) => {
  await open(page, "let t = [0, 1, 2]\nlet d = [2, 4, 6]\nminimize sum((x t + y - d)^2)\nstart (0, 0)\nmethod gauss-newton", 0);
  await page.getByRole("group", { name: "Panel" }).getByRole("button", { name: "Fit" }).click();
  const curve = () => page.locator(".analysis canvas").evaluate((canvas) => (canvas.width > 300 ? canvas.toDataURL() : null));
  await expect.poll(curve).not.toBeNull();
  const before = await curve();
  await button(page, "Step").click();
  expect(await curve()).not.toEqual(before);
  await expect(verdict(page)).toContainText("(2, 2)");
});

test("an outer step opens to show its inner solve", async ({ page }) => {
  await open(page, `${CORNER}\nmethod barrier`, 1);
  const outer = await page.locator(".sentence").innerText();
  await page.getByRole("button", { name: /Look inside/ }).click();
  await button(page, "Next inner step").click();
  await expect(page.locator(".inner-steps")).toContainText("2 of");
  await expect(page.locator(".sentence")).not.toHaveText(outer);
});

test("a step's inset appears under its sentence and follows the steps", async ({ page }) => {
  await open(page, "minimize x^2 + y^2\nsubject to x + y = 2\nstart (3, 0)\nmethod arrow-hurwicz", 0);
  const inset = page.getByRole("img", { name: /the multiplier/ });
  await expect(inset).toBeHidden();
  await button(page, "Step").click();
  await expect(inset).toBeVisible();
  const drawn = () => inset.locator("canvas").evaluate((canvas) => (canvas.height > 150 ? canvas.toDataURL() : null));
  await expect.poll(drawn).not.toBeNull();
  const before = await drawn();
  await button(page, "Step").click();
  await expect.poll(drawn).not.toEqual(before);
});

test("the probe snaps to a corner and reads its multipliers", async ({ page }) => {
  await open(page, CORNER, 0);
  await button(page, "KKT").click();
  await drag(page, [2, 1], [0.03, 2.02]);
  await expect(page.locator(".multipliers .name")).toHaveText(["μ1 = 6", "μ2 = 0", "μ3 = −9"]);
  await expect(page.locator(".checks .bad").first()).toBeVisible();
  await drag(page, [0, 2], [1.03, 2.98]);
  await expect(page.locator(".multipliers .name")).toHaveText(["μ1 = 1", "μ2 = 1", "μ3 = 0"]);
  await expect(page.locator(".kkt .headline")).toContainText("minimum at (1, 3)");
  await expect(page.locator(".checks .bad")).toHaveCount(0);
  await expect(box(page, "Start")).toHaveValue("(2, 1)");
});

test("dragging a constraint changes the optimal value at the rate of its multiplier", async ({ page }) => {
  await open(page, "minimize x^2 + y^2\nsubject to x + y >= 4\nstart (3, 3)\nview x in [0, 4], y in [0, 4]\nshow kkt");
  await drag(page, [1, 3], [0.97, 2.97]);
  await expect(box(page, "Constraint 1")).toHaveValue(/^x \+ y >= 3\.9\d*$/);
  await expect(page.locator(".sensitivity")).toContainText(/a rate of −3\.9\d* per unit.*−μ1 = −4/);
});

test("Find all classifies the stationary points in the view", async ({ page }) => {
  await open(page, "minimize (x^2 - 4)^2 + y^2\nview x in [-3, 3], y in [-2, 2]\nshow kkt");
  await button(page, "Find all").click();
  const found = await page.locator(".found li").allInnerTexts();
  expect(found.sort()).toEqual(["minimum at (2, 0)", "minimum at (−2, 0)", "saddle at (0, 0)"]);
});
