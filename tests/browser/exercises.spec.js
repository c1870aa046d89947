// Each kind of exercise answered rightly and wrongly, progress, and practice mode.

import { box, button, onPage, open, verdict } from "./support/bench.js";
import { expect } from "./support/fixtures.js";
import { COURSE, inRepository, LECTURE, switchback, test } from "./support/sample.js";

const RIGHT = /^Right/;
const feedback = (card) => card.locator(".feedback");
const contents = (page) => page.locator(".contents.beside");

async function answer(card, text, said) {
  await card.getByRole("textbox").fill(text);
  await button(card, "Check").click();
  await expect(feedback(card)).toHaveText(said);
}

async function cardOf(page, label) {
  await page.goto(LECTURE);
  return page.locator(`#${label}`);
}

test("a vector, with its hint and new numbers", async ({ page }) => {
  const card = await cardOf(page, "project");
  await answer(card, "(0.8, 0.6)", /swapped/);
  await answer(card, "(3, 4)/25", /Divide by the length 5/);
  await answer(card, "<img src=x>", /./);
  await expect(card.locator("img")).toHaveCount(0);
  await expect(card.getByText("on the ray")).toBeHidden();
  await button(card, "Hint").click();
  await expect(card.getByText("on the ray")).toBeVisible();
  await answer(card, "(3/5, 0.80000)", RIGHT);

  await button(card, "New numbers").click();
  await expect(feedback(card)).toHaveCount(0);
  const shown = () => card.locator("> p [data-value]").allTextContents();
  const [a, b] = await shown();
  expect([a, b]).not.toEqual(["3", "4"]);
  await answer(card, `(${b}, ${a})/norm(${a}, ${b})`, /swapped/);
  await answer(card, `(${a}, ${b})/norm(${a}, ${b})`, RIGHT);
  await page.reload();
  await expect(feedback(card)).toHaveText(RIGHT);
  expect(await shown()).toEqual([a, b]);
});

test("a formula, a step and a choice", async ({ page }) => {
  const gradient = await cardOf(page, "gradient");
  await answer(gradient, "(2xy, x^2)", /constant in entry 2/);
  await answer(gradient, "(y(x + x), 3 + x x)", RIGHT);

  const step = page.locator("#exact-step");
  await answer(step, "(9, 0)", /Right direction, but that is the step α = 0.1/);
  await answer(step, "(8.18, -9/11)", /^Right\./);

  const choice = page.locator("#origin");
  await choice.getByLabel("A minimum").check();
  await button(choice, "Check").click();
  await expect(feedback(choice)).toHaveText(/Not right. Along the/);
  await choice.getByLabel("A saddle").check();
  await expect(feedback(choice)).toHaveCount(0);
  await button(choice, "Check").click();
  await expect(feedback(choice)).toHaveText(RIGHT);
  await expect(contents(page).getByRole("link", { name: "By hand" })).toHaveAttribute(
    "data-count",
    "3 of 4",
  );
});

test("a point, placed or typed", async ({ page }) => {
  const card = await cardOf(page, "well");
  await card.locator(".surface[data-window]").scrollIntoViewIfNeeded();
  for (const [point, said] of [
    [[0.02, 0.01], /addle/],
    [[-1.39, 0.02], RIGHT],
  ]) {
    await page.mouse.click(...(await onPage(card, point)));
    await button(card, "Check").click();
    await expect(feedback(card)).toHaveText(said);
  }
  await answer(card, "(1.41, 0)", RIGHT);
});

test("a goal, which a locked part cannot meet", async ({ page }) => {
  const card = await cardOf(page, "faster");
  const sheet = await box(card, "Sheet").inputValue();
  await answer(card, sheet, /Not yet/);
  await answer(card, sheet.replace("(10, 1)", "(0, 0)"), /changed the start/);
  await answer(card, sheet.replace("0.02", "0.17"), RIGHT);
  await page.reload();
  await expect(box(card, "Sheet")).toHaveValue(/0\.17/);
});

test("two tabs and an import all end up in the hand-in", async ({ page, context }, info) => {
  const other = await context.newPage();
  const [choice, point] = [await cardOf(page, "origin"), await cardOf(other, "well")];
  await answer(point, "(sqrt(2), 0)", RIGHT);
  await choice.getByLabel("A saddle").check();
  await button(choice, "Check").click();
  await contents(page).getByText("Your progress · 2 of 6").click();
  for (const added of [5, 0]) {
    const stored = inRepository("tests/stored/v1/progress.txt");
    await contents(page).locator("[type=file]").setInputFiles(stored);
    await expect(contents(page)).toContainText(`Added ${added} answers`);
  }
  await answer(other.locator("#gradient"), "(2xy, x^2 + 3)", RIGHT);
  await expect(contents(page).locator("[data-exercises]")).toHaveAttribute("data-done");

  const download = page.waitForEvent("download");
  await button(contents(page), "Export").click();
  await (await download).saveAs(info.outputPath("hand-in.txt"));
  const csv = switchback("grade", info.outputPath("hand-in.txt"), "--lectures", COURSE);
  expect(csv).toContain("Student 1,6,6,,1,1,1,1,1,1");
});

test("what cannot be read in the store is left alone", async ({ page }) => {
  const card = await cardOf(page, "project");
  const prefix = `switchback.progress.${new URL("../../", page.url()).pathname} `;
  const foreign = { [`${prefix}a`]: "switchback-progress 2\nnew", [`${prefix}b`]: "\0" };
  await page.evaluate((items) => Object.assign(localStorage, items) && null, foreign);
  await page.reload();
  await answer(card, "(0.6, 0.8)", RIGHT);
  await expect(card).toContainText("left as it is");
  expect(await page.evaluate(() => ({ ...localStorage }))).toMatchObject(foreign);
});

const STORES = {
  full: () => {
    Storage.prototype.setItem = () => {
      throw new DOMException("", "QuotaExceededError");
    };
  },
  forbidden: () =>
    Object.defineProperty(window, "localStorage", {
      get() {
        throw new DOMException("", "SecurityError");
      },
    }),
};
for (const [name, spoil] of Object.entries(STORES)) {
  test(`a ${name} store is reported, and the page still counts`, async ({ page }) => {
    await page.addInitScript(spoil);
    const card = await cardOf(page, "project");
    await answer(card, "(0.6, 0.8)", RIGHT);
    await expect(card).toContainText("full or turned off");
    await expect(contents(page)).toContainText("1 of 6");
  });
}

test.describe("without scripts", () => {
  test.use({ javaScriptEnabled: false });
  test("hints, solutions and reasons unfold", async ({ page }) => {
    const card = await cardOf(page, "project");
    await card.getByText("Hint").click();
    await card.getByText("Solution").click();
    await expect(card.getByText("on the ray")).toBeVisible();
    await expect(card.locator(".solution")).toContainText("(0.6,0.8)");
    await page.getByText("Is it?").first().click();
    await expect(page.getByText("Along the")).toBeVisible();
  });
});

test("practice shows no step before it is asked for", async ({ page }) => {
  await open(page, "minimize (x^2 + 10y^2)/2\nstart (10, 1)\nmethod cg step=exact");
  await button(page, "Practice").click();
  const [card, bench] = [page.getByRole("region", { name: "Practice" }), page.locator(".bench")];
  await expect(card).toContainText("Where is x1?");
  await page.keyboard.press("End");
  await expect(verdict(page)).toHaveCount(0);
  await expect(bench).not.toContainText("8.18");
  await answer(card, "(9, 0)", /α = 0.1/);
  await expect(bench).not.toContainText("8.18");
  await answer(card, "(90/11, -9/11)", /^Right: x1/);
  await expect(page.locator(".iterates")).toContainText("8.18");
  await expect(verdict(page)).toHaveCount(0);
  await button(card, "Reveal").click();
  await expect(verdict(page)).toContainText("inimum");

  await box(page, "Start").fill("(20, 2)");
  await expect(card).toContainText("Where is x1?");
  await expect(bench).not.toContainText("16.36");
  await button(page, "Practice").click();
  await expect(bench).toContainText("16.36");
});
