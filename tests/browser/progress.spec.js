// Progress survives bad files, a store that fails for a while, and two tabs. See also exercises.spec.js.

import { readFileSync } from "node:fs";
import { button } from "./support/bench.js";
import { expect } from "./support/fixtures.js";
import { COURSE, LECTURE, switchback, test } from "./support/sample.js";

const MARKUP = "<img src=x onerror=alert(1)></p><script>alert(2)</script>";
const line = (label, answer) => `answer\tkinds#${label}\t0\t1700000000\twrong\t${answer}\n`;

async function openPanel(page) {
  await page.goto(LECTURE);
  const panel = page.locator(".contents.beside .progress");
  await panel.locator("summary").click();
  return panel;
}

async function solve(page, label, answer) {
  const card = page.locator(`#${label}`);
  await card.getByRole("textbox").fill(answer);
  await button(card, "Check").click();
  await expect(card.locator(".feedback")).toHaveText(/^Right/);
}

const upload = (panel, text) =>
  panel.locator("[type=file]").setInputFiles({ name: "a.txt", mimeType: "text/plain", buffer: Buffer.from(text) });

async function exported(page, panel) {
  const download = page.waitForEvent("download");
  await button(panel, "Export").click();
  return download;
}

test("a file that is newer, foreign or cut off is named as such, and takes nothing away", async ({ page }) => {
  const panel = await openPanel(page);
  await solve(page, "project", "(0.6, 0.8)");
  for (const [text, said] of [
    [`switchback-progress 2\n${line("well", "(0, 0)")}end\n`, /newer version.*Nothing was changed/],
    ["%PDF-1.7\0", /not a file of Switchback progress.*Nothing was changed/],
    [`switchback-progress 1\n${line("well", "(0, 0)")}${line("gradient", "(2xy, x^2)").slice(0, -4)}`, /Added 1 answer\..*cut off/],
  ]) {
    await upload(panel, text);
    await expect(panel.getByRole("status")).toHaveText(said);
  }
  await page.reload();
  await expect(page.locator("#project .feedback")).toHaveText(/^Right/);
  await expect(page.locator("#well").getByRole("textbox")).toHaveValue("(0, 0)");
  await expect(page.locator("#gradient").getByRole("textbox")).toHaveValue("");
});

test("markup in a hand-in stays text, in the page and when it is graded", async ({ page }) => {
  const labels = ["project", "gradient", "exact-step", "origin", "well", "faster"];
  const answers = labels.map((label) => line(label, MARKUP)).join("");
  await upload(await openPanel(page), `switchback-progress 1\nname\t=${MARKUP}\n${answers}end\n`);
  await expect(page.getByText("Added 6 answers")).toBeVisible();
  const panel = await openPanel(page);
  await expect(panel.getByRole("textbox")).toHaveValue(`=${MARKUP}`);
  await expect(page.locator("#project").getByRole("textbox")).toHaveValue(MARKUP);
  await expect(page.locator(".feedback")).toHaveCount(6);
  await expect(page.locator("body :is(img[src=x], script)")).toHaveCount(0);

  const file = await exported(page, panel);
  expect(file.suggestedFilename()).toMatch(/^[\w-]+\.txt$/);
  expect(switchback("grade", await file.path(), "--lectures", COURSE)).toContain(`'=${MARKUP}`);
});

test("answers that a full store refused can be exported, and are saved once there is room", async ({ page }) => {
  const panel = await openPanel(page);
  await page.evaluate(() => {
    for (let size = 1 << 23, i = 0; size >= 1; ) {
      try {
        localStorage.setItem(`filler ${i++}`, "x".repeat(size));
      } catch {
        size >>= 1;
      }
    }
  });
  await solve(page, "project", "(0.6, 0.8)");
  await expect(panel.locator("summary")).toHaveText(/1 of 6 · needs attention/, { useInnerText: true });
  expect(readFileSync(await (await exported(page, panel)).path(), "utf8")).toContain("(0.6, 0.8)");

  await page.evaluate(() => localStorage.clear());
  await solve(page, "gradient", "(2xy, x^2 + 3)");
  await expect(page.getByText("full or turned off")).toHaveCount(0);
  await page.reload();
  await expect(panel).toContainText("2 of 6");
});

test("an answer in another tab is counted, and spoils nothing half typed", async ({ page, context }) => {
  const [panel, other] = [await openPanel(page), await context.newPage()];
  await other.goto(LECTURE);
  await panel.getByRole("textbox").pressSequentially("Stud");
  await solve(other, "project", "(0.6, 0.8)");
  await expect(panel).toContainText("1 of 6");
  await expect(panel.getByRole("textbox")).toHaveValue("Stud");
});
