// axe-core on each kind of page, panel and dialog, in both themes.

import { expectAccessible } from "./support/axe.js";
import { box, button, link, open } from "./support/bench.js";
import { expect } from "./support/fixtures.js";
import { LECTURE, test } from "./support/sample.js";

const PHONE = { width: 360, height: 740 };

// With reduced motion, the home page's figure holds still while it is checked.
test.use({ reducedMotion: "reduce" });
test.beforeEach(() => test.slow());

async function wakeAll(page) {
  for (const figure of await page.locator(".live:visible").all()) {
    await figure.scrollIntoViewIfNeeded();
    await expect(figure.locator("canvas").first()).toBeVisible();
  }
}

for (const address of ["./", "lectures/", "methods/", "examples/", "methods/bfgs/"]) {
  test(`the page ${address}`, async ({ page }) => {
    await page.goto(address);
    await wakeAll(page);
    await expectAccessible(page);
  });
}

test("a lecture on a phone, unfolded, and its search", async ({ page }) => {
  await page.setViewportSize(PHONE);
  await page.goto("lectures/convex-sets/");
  await wakeAll(page);
  await button(page, "Edit").first().click();
  await page.locator("details").evaluateAll((folds) => folds.forEach((fold) => (fold.open = true)));
  await expectAccessible(page);
  await page.getByRole("combobox", { name: "Search the course" }).fill("convex");
  await expect(page.getByRole("listbox").getByRole("option").first()).toBeVisible();
  await expectAccessible(page, ".masthead");
});

test("each kind of exercise, answered, and the progress panel", async ({ page }) => {
  await page.goto(LECTURE);
  await page.getByLabel("A saddle").check();
  await page.locator("#project").getByRole("textbox").fill("(1, 2)");
  await button(page.locator("#project"), "Hint").click();
  for (const check of await button(page, "Check").all()) await check.click();
  await page.locator(".contents.beside .progress summary").click();
  await expectAccessible(page);
});

test("the workbench, its menus and dialogs, an error and practice", async ({ page }) => {
  await open(page, "let k = 9 in [1, 20]\nminimize x^2 + k y^2\nstart (9, 1)\nmethod newton\nmethod gradient step=exact", 1);
  await page.getByText("Step details").click();
  await page.getByRole("button", { name: /^Options of/ }).last().click();
  await page.getByLabel("Overlays and zoom").click();
  await expectAccessible(page);
  for (const opener of [page.locator(".method-name").first(), button(page, "Open")]) {
    await opener.click();
    await expectAccessible(page, "dialog[open]");
    await page.keyboard.press("Escape");
    await expect(opener).toBeFocused();
  }
  await button(page, "Practice").click();
  await button(page, "Reveal").click();
  await box(page, "Objective").fill("x^2 + sine(y");
  await expectAccessible(page);
});

test("each panel of the workbench, on a phone", async ({ page }) => {
  const corner = "minimize (x - 2)^2 + (y - 1)^2\nsubject to x + y <= 2\n x^2 <= y\n";
  const program = "maximize 5x + 4y\nsubject to 6x + 4y <= 24\n x + 2y <= 6\n x >= 0\n y >= 0\n";
  const panels = [
    [".manual", "minimize x^2 + 9y^2\nstart (9, 1)\nmethod gradient step=manual"],
    [".checks li", `${corner}show kkt`],
    [".dual:not(:has([aria-busy=true])) .bounds b", `${corner}show dual`],
    [".tree button", `${program}integer x, y\nshow tree`],
    [".tableau", `${program}method simplex`],
    [".analysis .chart", "variables a, b\nlet t = [0, 1, 2]\nlet d = [2, 1, 0.6]\nminimize sum((a exp(-b t) - d)^2)\nshow fit"],
  ];
  await page.setViewportSize(PHONE);
  for (const [part, sheet] of panels) {
    await page.goto("about:blank");
    await page.goto(link(sheet, 1));
    await page.locator(".step-details").evaluate((fold) => (fold.open = true));
    await expect(page.locator(part).first()).toBeVisible();
    await expectAccessible(page);
    expect(await page.evaluate(() => document.documentElement.scrollWidth), part).toBe(PHONE.width);
  }
});
