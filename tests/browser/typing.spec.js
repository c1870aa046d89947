// Typing changes only the words that differ, and the address waits for a pause. Neither may lose anything.

import { box, link, open, sheetInAddress } from "./support/bench.js";
import { expect, test } from "./support/fixtures.js";

const sheet = (objective) => `minimize ${objective}\nstart (1, 2)\nmethod newton\n`;

/** Gives the objective each text in turn, and perhaps leaves the page, too quickly for any timer to come between. */
const type = (page, texts, leave) =>
  box(page, "Objective").evaluate(async (area, [texts, leave]) => {
    for (const text of texts) {
      area.value = text;
      area.dispatchEvent(new Event("input", { bubbles: true }));
      for (let round = 0; round < 200; round++) await null;
    }
    if (leave === "reload") location.reload();
    else if (leave) location.assign(leave);
  }, [texts, leave]);

test("after each edit the words are those of a fresh page", async ({ page, context }) => {
  const words = (page) =>
    page.locator(".copy, .reading, .sentence, .verdict:not(.proof), .rates").evaluateAll((all) => all.map((part) => part.innerHTML.replaceAll("<!---->", "")));
  const fresh = await context.newPage();
  await open(page, sheet("x^2 + 3y^2"));
  const objectives = ["x^2 + 45y^2", "x^2 - 45y^2", "z^4 + 2y^2", "x^2 + if(y < 1, 2y^2, y^2 + 1)", "x^2 + if(y > 1, 3y^2, y^2 + 2)"];
  for (const objective of objectives) {
    await type(page, [objective]);
    await fresh.goto("about:blank");
    await open(fresh, sheet(objective));
    await expect.poll(() => words(page), objective).toEqual(await words(fresh));
  }
});

test("typed markup stays text when only its letters change", async ({ page }) => {
  await open(page, sheet("x^2 + y^2"));
  for (const text of ["x # <b>a</b>", "x # <i>a</i>", "x # &lt;i&gt;", 'x # "&amp;"']) {
    await type(page, [text]);
    await expect(page.locator(".copy").first()).toHaveText(text);
  }
  await expect(page.locator(".copy :is(b, i)")).toHaveCount(0);
});

test("the address catches up with a burst of typing", async ({ page }) => {
  await open(page, sheet("x^2 + y^2"));
  await type(page, ["x^2 + 2y^2", "x^2 + 23y^2", "x^2 + 234y^2"]);
  await expect.poll(() => sheetInAddress(page)).toBe(sheet("x^2 + 234y^2"));
});

test("a reload before the address has caught up loses nothing, but a link followed afresh means what it says", async ({ page }) => {
  const typeAndLeave = (a, leave) => Promise.all([page.waitForEvent("load"), type(page, [`${a}x^2 + y^2`, `${a}x^2 + 9y^2`], leave)]);
  await open(page, sheet("x^2 + y^2"));
  await typeAndLeave(2, "reload");
  await expect(box(page, "Objective")).toHaveValue("2x^2 + 9y^2");

  await typeAndLeave(3, "../methods/");
  await page.goto(link(sheet("3x^2 + y^2")));
  await expect(box(page, "Objective")).toHaveValue("3x^2 + y^2");
});
