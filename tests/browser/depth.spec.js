// The browser's stack is smaller than the command's. Whatever the limits admit must fit it, and
// whatever they refuse must be refused by name.

import { expect, test } from "./support/fixtures.js";
import { link, verdict } from "./support/bench.js";

const repeated = (count, part) => Array.from({ length: count }, (_, i) => part(i + 1)).join("");
const wrapped = (count, before, after) => `${before.repeat(count)}x${after.repeat(count)}`;
const calls = (count) =>
  `let u0(t) = t\n${repeated(count, (i) => `let u${i}(t) = u${i - 1}(t)\n`)}minimize u${count}(x)^2`;

// Each has its minimum at 0.
const NESTED = {
  brackets: (n) => `minimize x^2 + ${wrapped(n, "(", ")")}^2`,
  functions: (n) => `minimize ${wrapped(n, "atan(", ")")}^2`,
  bars: (n) => `minimize x^2 + ${wrapped(n, "|1 + ", "|")} - x`,
  fractions: (n) => `minimize x^2 + ${wrapped(n >> 1, "\\frac{", "}{1}")}^2`,
  powers: (n) => `minimize x^2${"^1".repeat(n)}`,
  definitions: calls,
  loops: (n) => `minimize x^2 + ${wrapped(n >> 1, "sum(", " for k in [1])")}^2\ndot (0, 0)`,
};

const LONG = {
  sum: `minimize x^2${"+x-x".repeat(10_000)}`,
  product: `minimize x^2${"*1".repeat(10_000)}`,
  "row of signs": `minimize ${"-".repeat(10_000)}x^2`,
  chain: `let a0 = x^2\n${repeated(1_000, (i) => `let a${i} = a${i - 1} + 1\n`)}minimize a1000`,
};

const run = (page, sheet) => page.goto(link(`${sheet}\nstart 0\nmethod newton`));

for (const [name, sheet] of Object.entries(NESTED)) {
  test(`${name} nest up to the limit, and beyond it are refused`, async ({ page }) => {
    await run(page, sheet(198));
    await expect(verdict(page)).toContainText("minimum at 0");
    await run(page, sheet(2_000));
    await expect(page.getByText("200 levels of nesting").first()).toBeVisible();
  });
}

for (const [name, sheet] of Object.entries(LONG)) {
  test(`a long ${name} is not nested`, async ({ page }) => {
    await run(page, sheet);
    await expect(verdict(page)).toContainText("minimum at 0");
  });
}
