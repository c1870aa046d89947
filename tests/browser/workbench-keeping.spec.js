// The address and the autosave: work is never lost.

import { readFileSync } from "node:fs";
import { expect, test } from "./support/fixtures.js";
import { box, button, link, open, sheetInAddress, verdict } from "./support/bench.js";

const MINE = "(x - 7)^2 + y^2";
const saved = (page) => page.locator(".saved li");

test("the page follows the address, and undo leads back", async ({ page }) => {
  await open(page, "minimize x^2 + y^2");
  await box(page, "Objective").fill(MINE);
  await page.goto(link("minimize (x + 5)^2\nstart 1\nmethod gradient step=constant alpha=0.1", 2));
  await expect(verdict(page)).toContainText("−5");
  await expect(page.locator(".place")).toContainText("step 2 of");
  await button(page, "Undo").click();
  await expect(box(page, "Objective")).toHaveValue(MINE);
  expect(sheetInAddress(page)).toContain(MINE);
});

test("work survives a reload, a link, an example, and edits to those", async ({ page }) => {
  await open(page, "minimize x^2 + y^2");
  await box(page, "Objective").fill(MINE);
  await page.goto("./");
  await open(page);
  await expect(box(page, "Objective")).toHaveValue(MINE);

  await page.goto("./");
  await open(page, "minimize x^4 + y^2");
  await box(page, "Objective").fill("x^6 + y^2");
  await button(page, "Open").click();
  await page.getByRole("button", { name: /Rosenbrock/ }).click();
  await box(page, "Objective").fill("x^8 + y^2");
  await button(page, "Open").click();
  await expect(saved(page)).toContainText(["x^8", "x^6", MINE]);
  await saved(page).last().getByRole("button").first().click();
  await expect(verdict(page)).toContainText("(7, 0)");
});

test("two tabs on the same work keep both versions", async ({ page, context }) => {
  await open(page, "minimize x^2 + y^2");
  await box(page, "Objective").fill(MINE);
  const other = await context.newPage();
  await open(other);
  await box(page, "Objective").fill("x^4 + y^2");
  await expect.poll(() => other.evaluate(() => Object.values(localStorage).join())).toContain("x^4");
  await box(other, "Objective").fill("x^6 + y^2");
  await button(other, "Open").click();
  await expect(saved(other)).toContainText(["x^6", "x^4"]);
});

test("work saved in format 1 opens, and an unknown format is left alone", async ({ page }) => {
  const sample = readFileSync(new URL("../stored/v1/autosave.txt", import.meta.url), "utf8");
  await page.addInitScript((value) => {
    localStorage.setItem("switchback.work.sample", value);
    localStorage.setItem("switchback.work.later", "switchback-work 99 {}");
  }, sample);
  await open(page);
  await expect(verdict(page)).toContainText("(3, −1)");
  expect(sheetInAddress(page)).toContain("# Homework 3");
  await box(page, "Objective").fill(MINE);
  expect(await page.evaluate(() => localStorage.getItem("switchback.work.later"))).toBe("switchback-work 99 {}");
});

test("a full store is reported, and the address still holds the work", async ({ page }) => {
  await page.addInitScript(() => {
    Storage.prototype.setItem = () => {
      throw new DOMException("full", "QuotaExceededError");
    };
  });
  await open(page);
  await box(page, "Objective").fill(MINE);
  await expect(page.getByRole("alert")).toContainText("not being saved");
  expect(sheetInAddress(page)).toContain(MINE);
});

test("a link cut off inside an escape says so and opens what it can", async ({ page }) => {
  await page.goto("lab/#sheet=minimize%20x%5E2%2");
  await expect(page.getByRole("alert")).toContainText("link");
  await expect(box(page, "Objective")).toHaveValue("x^2");
});

test("Copy link copies the address", async ({ page, context }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await open(page, "minimize x^2");
  await button(page, "Copy link").click();
  await expect(button(page, "Copied")).toBeVisible();
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(page.url());
});
