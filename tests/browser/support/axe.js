// Checks a page as it now stands against WCAG 2.1 AA, with axe-core.

import axe from "axe-core";
import { expect } from "./fixtures.js";

const WCAG = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"];

async function violations(page, within, runOnly) {
  const { violations } = await page.evaluate(
    ([within, runOnly]) => window.axe.run(within, { runOnly, resultTypes: ["violations"], preload: false }),
    [within, runOnly],
  );
  return violations.flatMap(({ id, nodes }) =>
    nodes.map((node) => `${id}: ${node.html.slice(0, 160)}: ${node.failureSummary}`),
  );
}

/** Runs every rule in the light theme, and those about colour in the dark one too. */
export async function expectAccessible(page, within = "html") {
  // Unlike a script element, this gets past the content security policy.
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(axe.source);
  // The page looks for boxes that scroll a moment after each change.
  await page.waitForTimeout(350);
  expect.soft(await violations(page, within, WCAG), `${within} of ${page.url()}`).toEqual([]);
  await page.emulateMedia({ colorScheme: "dark" });
  const colour = ["color-contrast", "link-in-text-block"];
  expect.soft(await violations(page, within, colour), `${within} of ${page.url()}, dark`).toEqual([]);
  await page.emulateMedia({ colorScheme: "light" });
}
