// Search, and phrases that set a figure.

import { expect, test } from "./support/fixtures.js";

const LECTURE = "lectures/gradient-descent/";

const box = (page) => page.getByRole("combobox", { name: "Search the course" });
const results = (page) => page.getByRole("listbox", { name: "Results" }).getByRole("option");

test("search fetches its index on first use, and is worked by keyboard", async ({ page }) => {
  const fetched = [];
  page.on("request", (request) => request.url().endsWith("search.json") && fetched.push(request));
  await page.goto("methods/");
  expect(fetched).toHaveLength(0);
  await page.keyboard.press("/");
  await page.keyboard.type("CARATHEODORY");
  await expect(results(page).first()).toContainText(/^Theorem 4\.\d+ \(Carathéodory\)/);
  await page.keyboard.press("ArrowDown");
  await expect(results(page).nth(1)).toHaveAttribute("aria-selected", "true");
  await page.keyboard.press("ArrowUp");
  await page.keyboard.press("Enter");
  await expect(page).toHaveURL(/lectures\/convex-sets\/#caratheodory$/);
  expect(fetched).toHaveLength(1);
});

test("search finds methods, and says when it finds nothing", async ({ page }) => {
  await page.goto(LECTURE);
  await box(page).fill("<b>zzz(");
  await expect(page.getByRole("search")).toContainText("Nothing matches “<b>zzz(”.");
  await box(page).fill("bfgs");
  await results(page).first().click();
  await expect(page).toHaveURL(/methods\/bfgs\/$/);
});

test("a phrase sets its figure, by pointer or keyboard, and Reset undoes it", async ({ page }) => {
  await page.goto(LECTURE);
  const figure = page.locator("#valley");
  const sheet = async () =>
    decodeURIComponent(await figure.getByRole("link", { name: "Open in workbench" }).getAttribute("href"));
  await page.getByRole("button", { name: "past 0.2" }).click();
  await expect.poll(sheet).toContain("let α = 0.21 in");
  await page.getByRole("button", { name: "down to 0.02" }).press("Enter");
  await expect.poll(sheet).toContain("let α = 0.02 in");
  await figure.getByRole("button", { name: "Reset" }).click();
  await expect.poll(sheet).toContain("let α = 0.18 in");
});

test("a phrase reaches a figure that has not woken", async ({ page }) => {
  await page.goto(LECTURE);
  await page.getByRole("button", { name: "a hair to one side" }).dispatchEvent("click");
  const link = page.locator("#saddle").getByRole("link", { name: "Open in workbench" });
  await expect(link).toHaveAttribute("href", /start%20(\(|%28)0\.01/);
});

test.describe("without scripts", () => {
  test.use({ javaScriptEnabled: false });

  test("a phrase is plain text, and there is no search box", async ({ page }) => {
    await page.goto(LECTURE);
    await expect(page.getByText("past 0.2")).toBeVisible();
    await expect(page.getByRole("button", { name: "past 0.2" })).toHaveCount(0);
    await expect(box(page)).toBeHidden();
  });
});
