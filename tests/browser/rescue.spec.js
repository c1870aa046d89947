// Nothing lost: a fault in the engine, and a store that is damaged, newer, forbidden or shared.

import { readFileSync } from "node:fs";
import { expectAccessible } from "./support/axe.js";
import { box, button, link, open, sheetInAddress, verdict } from "./support/bench.js";
import { expect, test } from "./support/fixtures.js";

const GOOD = "minimize (x - 7)^2 + y^2\n";
const FATAL = "let a = 1 in [0, 2]\nlet b = 1 in [0, 2]\nminimize 666a x^2 + b y^2\nsubject to x >= 1\n# <b>mine</b>\n";

/** No sheet is known to cause a panic. So once one with these words is read, the page fails the app, which panics. */
async function panicOn(page, words) {
  await page.addInitScript((words) => {
    let isArmed = false;
    let bridge;
    Object.defineProperty(window, "switchback", {
      get: () => bridge,
      set(given) {
        const reading = (model, sheet) => {
          isArmed ||= sheet.includes(words);
          given.reading(model, sheet);
        };
        bridge = { ...given, reading };
      },
    });
    const create = document.createElement.bind(document);
    document.createElement = (tag) => {
      if (isArmed && new Error().stack.includes(".wasm")) {
        isArmed = false;
        throw new Error("a planted fault");
      }
      return create(tag);
    };
  }, words);
}

async function expectRescue(page, faults, sheet) {
  await expect(page.getByRole("dialog", { name: "Switchback has stopped" })).toBeVisible();
  expect(await box(page, "Rescued sheet").allTextContents()).toContain(sheet);
  expect(faults.join()).toContain("panicked at");
}

/** Reloads, and forgets the errors that the planted fault has caused. Any later one still fails the test. */
async function reload(page, faults) {
  await page.reload({ waitUntil: "commit" });
  faults.length = 0;
}

test("after a panic the workbench offers the sheet back, and a reload opens the one before", async ({ page, faults }) => {
  await panicOn(page, "666");
  await open(page, GOOD);
  await button(page, "Text").click();
  await box(page, "Sheet").fill(FATAL);
  await expectRescue(page, faults, FATAL);
  await expectAccessible(page, "dialog");
  for (let again = 0; again < 2; again++) {
    await reload(page, faults);
    await expect(verdict(page)).toContainText("(7, 0)");
  }
  await button(page, "Get the sheet back").click();
  await expect(box(page, "Rescued sheet")).toHaveValue(FATAL);
  await page.keyboard.press("Escape");
  await button(page, "Discard it").click();
  await page.reload();
  await expect(verdict(page)).toContainText("(7, 0)");
  await expect(button(page, "Get the sheet back")).toBeHidden();
});

for (const source of ["link", "autosave"]) {
  test(`a fatal ${source} does not trap the user`, async ({ page, faults }) => {
    await panicOn(page, "666");
    await page.addInitScript((sheet) => localStorage.setItem("switchback.work.a", `switchback-work 1 5\n${sheet}`), FATAL);
    await page.goto(source === "link" ? link(FATAL) : "lab/");
    await expectRescue(page, faults, FATAL);
    await reload(page, faults);
    await expect(verdict(page)).toContainText("(0, 0)");
    await expect(button(page, "Get the sheet back")).toBeVisible();
  });
}

test("a lecture's figure that panics is offered back, and stays still after a reload", async ({ page, faults }) => {
  await panicOn(page, "step=decrease");
  await page.goto("lectures/gradient-descent/#mere-decrease");
  await expect(page.getByRole("dialog", { name: "Switchback has stopped" })).toBeVisible();
  await expect(page.locator(".rescued", { hasText: "step=decrease" })).toBeVisible();
  await reload(page, faults);
  // Until the page has loaded, the browser may scroll back to where it was.
  await page.waitForLoadState();
  await page.locator("#valley").scrollIntoViewIfNeeded();
  await expect(page.locator("#valley .place")).toBeVisible();
  await page.locator("#mere-decrease").scrollIntoViewIfNeeded();
  await expect(page.locator("#mere-decrease img")).toBeVisible();
});

test("an edit that panics in a lecture's figure is offered back", async ({ page, faults }) => {
  await panicOn(page, "666");
  await page.goto("lectures/gradient-descent/");
  await button(page.locator("#valley"), "Edit").click();
  await box(page.locator("#valley"), "Sheet").fill(FATAL);
  await expectRescue(page, faults, FATAL);
  await reload(page, faults);
  await expect(page.locator("#valley .place")).toBeVisible();
});

test("a sheet that was set aside in format 1 is offered back", async ({ page }) => {
  const sample = JSON.parse(readFileSync(new URL("../stored/v1/rescued.json", import.meta.url), "utf8"));
  await page.addInitScript((state) => history.replaceState(state, ""), sample);
  await open(page, GOOD);
  await button(page, "Get the sheet back").click();
  await expect(box(page, "Rescued sheet")).toHaveValue(/Homework 4/);
});

test("damaged and newer work is reported, listed and left as it is", async ({ page }) => {
  const entries = { "switchback.work.torn": "switchback-wo\nminimize x^4", "switchback.work.later": "switchback-work 2 {}" };
  await page.addInitScript((entries) => Object.assign(localStorage, entries), entries);
  await open(page);
  await expect(page.getByRole("alert")).toContainText("damaged or comes from a newer");
  await button(page, "Open").click();
  await expect(page.getByRole("button", { name: /Saved by a newer/ })).toBeVisible();
  await page.getByRole("button", { name: /Damaged/ }).click();
  await button(page, "Text").click();
  await expect(box(page, "Sheet")).toHaveValue(/minimize x\^4/);
  await box(page, "Sheet").fill(GOOD);
  await expect(verdict(page)).toContainText("(7, 0)");
  expect(await page.evaluate(() => ({ ...localStorage }))).toMatchObject(entries);
});

test("a forbidden store is reported, and the address still holds the work", async ({ page }) => {
  await page.addInitScript(() => {
    const get = () => {
      throw new DOMException("denied", "SecurityError");
    };
    Object.defineProperty(window, "localStorage", { get });
  });
  await open(page, GOOD);
  await box(page, "Objective").fill("x^4 + y^2");
  await expect(page.getByRole("alert")).toContainText("not being saved");
  expect(sheetInAddress(page)).toContain("x^4");
  await button(page, "Open").click();
  await expect(page.getByRole("dialog")).toContainText("storage is turned off");
});

test("a tab is told when another has changed the same work", async ({ page }) => {
  await open(page, GOOD);
  await box(page, "Objective").fill("x^4 + y^2");
  await expect.poll(() => page.evaluate(() => localStorage.length)).toBe(1);
  await page.evaluate(() => localStorage.setItem(localStorage.key(0), "switchback-work 1 5\nminimize x^8"));
  await box(page, "Objective").fill("x^6 + y^2");
  await expect(page.getByRole("alert")).toContainText("Both versions are kept");
  await button(page, "Open").click();
  await expect(page.locator(".saved li")).toContainText(["x^6", "x^8"]);
});
