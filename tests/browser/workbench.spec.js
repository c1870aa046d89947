// Typing a problem, stepping through it, and moving about the picture.

import { expect, test } from "./support/fixtures.js";
import {
  box, button, chooseMethod, colourfulness, currentRow, drag, onPage, open, picture, sheetInAddress, verdict, windowOf,
} from "./support/bench.js";

const VALLEY = "minimize (x^2 + 10y^2)/2 # keep me\nstart (10, 1)\nmethod gradient step=exact\n";

async function stepToEnd(page) {
  await page.getByRole("slider", { name: "Place in the run" }).fill("0");
  const sentences = new Set();
  while ((await button(page, "Step").getAttribute("aria-disabled")) === "false") {
    await button(page, "Step").click();
    sentences.add(await page.locator(".sentence").innerText());
  }
  return sentences.size;
}

test("a typed problem is solved by SQP and the barrier, drawn, and found again from its link", async ({ page }) => {
  await open(page, "minimize x^2 + y^2");
  await box(page, "Objective").clear();
  await box(page, "Objective").pressSequentially("(x-2)^4+(x-2y)^2");
  await button(page, "+ Add a constraint").click();
  await page.keyboard.type("x^2 <= y");
  await box(page, "Start").fill("(0, 1)");
  await chooseMethod(page, page.locator(".method-name"), "sqp");
  await chooseMethod(page, button(page, "+ Compare with another"), "barrier");
  await expect(page.locator(".reading math")).toHaveCount(2);

  const check = async (run) => {
    await page.locator(".runs button").nth(run).click();
    await expect(currentRow(page).nth(1)).toHaveText("0.9456");
    await expect(currentRow(page).nth(2)).toHaveText("0.8941");
    await expect(verdict(page)).toContainText(/minimum at \(0\.9456, 0\.8941\)/);
  };
  for (const run of [0, 1]) {
    await page.locator(".runs button").nth(run).click();
    expect(await stepToEnd(page)).toBeGreaterThan(3);
    await check(run);
  }

  const [place, frame] = [await page.locator(".place").innerText(), await windowOf(page)];
  await expect(page).toHaveURL(new RegExp(`&step=${place.split(" ")[1]}$`));
  await page.reload();
  await expect(box(page, "Objective")).toHaveValue("(x-2)^4+(x-2y)^2");
  await expect(box(page, "Constraint 1")).toHaveValue("x^2 <= y");
  await expect(page.locator(".place")).toHaveText(place);
  expect(await windowOf(page)).toEqual(frame);
  await check(0);
  await check(1);

  // Either side of the parabola, f is alike, and only the infeasible side is greyed.
  const [inside, outside] = [await colourfulness(page, [0.76, 0.66]), await colourfulness(page, [0.84, 0.62])];
  expect(inside).toBeGreaterThan(15);
  expect(outside).toBeLessThan(0.6 * inside);
});

test("an error is marked, the last good picture stays, and a fix mends it", async ({ page }) => {
  await open(page, VALLEY);
  await page.evaluate(() => document.fonts.ready);
  const [before, frame] = [await colourfulness(page, [5, 3]), await windowOf(page)];
  await box(page, "Objective").fill("x^2 + c y^2");
  await expect(page.locator(".text-box mark")).toHaveText("c");
  await expect(page.getByText("Showing the last sheet without errors")).toBeVisible();
  expect([await colourfulness(page, [5, 3]), await windowOf(page)]).toEqual([before, frame]);
  await page.getByRole("button", { name: /slider/ }).click();
  await expect(page.getByRole("slider", { name: "c", exact: true })).toBeVisible();
  await expect(verdict(page)).toContainText("minimum at (0, 0)");
});

test("markup in a sheet stays text", async ({ page }) => {
  await open(page, VALLEY);
  await box(page, "Objective").fill("<img src=x><b>y</b>");
  await button(page, "Text").click();
  await expect(page.locator(".remarks .error").first()).toBeVisible();
  await expect(page.locator("#workbench img, #workbench b")).toHaveCount(0);
});

test("a slider changes the problem, and undo and redo follow it", async ({ page }) => {
  await open(page, "let a = 1 in [0, 4]\nminimize (x - a)^2 + y^2");
  await page.getByRole("slider", { name: "a", exact: true }).fill("3");
  await expect(verdict(page)).toContainText("(3, 0)");
  await page.keyboard.press("Control+z");
  await expect(verdict(page)).toContainText("(1, 0)");
  await button(page, "Redo").click();
  await expect(verdict(page)).toContainText("(3, 0)");
});

test("the start is dragged and moved by keys, in place in the text", async ({ page }) => {
  await open(page, VALLEY);
  const frame = await windowOf(page);
  await drag(page, [10, 1], [6, -2]);
  const start = async () => (await box(page, "Start").inputValue()).match(/-?[\d.]+/g).map(Number);
  expect(await start()).toEqual([expect.closeTo(6, 1), expect.closeTo(-2, 1)]);
  expect(await windowOf(page)).toEqual(frame);
  expect(sheetInAddress(page)).toContain("# keep me");
  await page.locator(".handle").press("ArrowUp");
  expect((await start())[1]).toBeGreaterThan(-1.95);
  await button(page, "Undo").click();
  await button(page, "Undo").click();
  await expect(box(page, "Start")).toHaveValue("(10, 1)");
});

test("the plot pans, zooms and fits", async ({ page }) => {
  await open(page, VALLEY);
  await expect(verdict(page)).toContainText("minimum");
  const fitted = await windowOf(page);
  const width = ([[left, right]]) => right - left;
  await drag(page, [3, 4], [5, 4]);
  expect((await windowOf(page))[0][0]).toBeCloseTo(fitted[0][0] - 2, 1);
  expect(sheetInAddress(page)).toContain("view x in [");
  await page.mouse.wheel(0, -300);
  await expect.poll(async () => width(await windowOf(page))).toBeLessThan(0.9 * width(fitted));
  await button(page, "Fit").click();
  await expect.poll(() => windowOf(page)).toEqual(fitted);
});

test("keys, play and the table move through the run, and the pseudocode follows", async ({ page }) => {
  await open(page, VALLEY, 0);
  await page.keyboard.press("ArrowRight");
  // Exact steps on this valley give (9/11)^k (10, (−1)^k).
  await expect(currentRow(page)).toContainText(["1", "8.1818", "−0.8182"]);
  await expect(page.locator(".sentence")).toContainText("0.1818");
  await expect(page.locator(".step-code [aria-current]")).toHaveCount(1);
  await button(page, "Back").click();
  await button(page, "Play").click();
  await expect(page.locator(".place")).toContainText(/step [2-9]/);
  await button(page, "Pause").click();
  await page.locator(".iterates tr", { hasText: "5.4771" }).click();
  await expect(page.locator(".place")).toContainText("step 3 ");
});

test("plot, curve and table are linked by hover and click", async ({ page }) => {
  await open(page, VALLEY, 0);
  const second = await onPage(page, [6.6942, 0.6694]);
  await page.mouse.move(...second);
  await expect(page.locator(".iterates .pointed td").first()).toHaveText("2");
  await expect(page.locator(".chart-readout")).toHaveText("step 2: 24.65");
  await page.mouse.click(...second);
  await expect(page.locator(".place")).toContainText("step 2 ");

  const before = await picture(page, "overlay");
  const chart = await page.locator(".chart.convergence").boundingBox();
  const along = { position: { x: 0.2 * chart.width, y: 0.12 * chart.height } };
  await page.locator(".chart.convergence").hover(along);
  const k = (await page.locator(".chart-readout").innerText()).match(/step (\d+)/)[1];
  expect(await picture(page, "overlay")).not.toEqual(before);
  await page.locator(".chart.convergence").click(along);
  await expect(currentRow(page).first()).toHaveText(k);
});

test("a run of 100,000 steps leaves the page usable, and an edit abandons it", async ({ page }) => {
  await open(page, "minimize x^2 + y^4\nstart (1, 1)\nmethod gradient step=constant alpha=0.001 tol=0 max-steps=100000");
  await expect(page.locator(".place")).toHaveText("100000 steps", { timeout: 50_000 });
  await page.keyboard.press("End");
  await expect(currentRow(page).first()).toHaveText("100000");
  await box(page, "Objective").fill("x^2 + y^6");
  await box(page, "Objective").fill("(x - 1)^2 + (y - 1)^2");
  await expect(page.locator(".place")).toHaveText("step 0 of 0");
});

test("the deepest and longest formulas are read or refused within the browser's stack", async ({ page }) => {
  await open(page, `minimize ${"sin(".repeat(190)}x${")".repeat(190)} + x^2 + y^2`);
  await expect(verdict(page)).toContainText("minimum");
  await box(page, "Objective").fill(`${"(".repeat(5000)}x${")".repeat(5000)}`);
  await expect(page.locator(".remarks .error")).toContainText("nest");
  await box(page, "Objective").fill(`y^2${"+(x-1)^2".repeat(3000)}`);
  await expect(verdict(page)).toContainText("(1, 0)");
});

test.describe("on a phone", () => {
  test.use({ viewport: { width: 360, height: 740 }, deviceScaleFactor: 3, hasTouch: true, colorScheme: "dark" });

  test("the picture is sharp and nothing overflows", async ({ page }) => {
    await open(page);
    const density = await page.locator("canvas.ground").evaluate((canvas) => canvas.width / canvas.clientWidth);
    expect(density).toBeCloseTo(3, 1);
    for (const panel of ["Line search", "KKT", "Convergence"]) {
      await button(page, panel).tap();
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    }
  });
});
