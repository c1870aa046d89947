// The pages that are read: home, lectures and methods.

import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "./support/fixtures.js";
import { site } from "./support/server.js";

const LECTURE = "lectures/gradient-descent/";

/** The addresses of the pages in a folder of the site. */
function pagesIn(folder) {
  const entries = readdirSync(join(site, folder), { withFileTypes: true });
  return entries.filter((entry) => entry.isDirectory()).map(({ name }) => `${folder}/${name}/`);
}

const lectures = pagesIn("lectures");
const methods = pagesIn("methods");
const everyPage = ["./", "lectures/", "methods/", "examples/", ...lectures, ...methods];

const sheetOf = (address) => decodeURIComponent(address.split("#sheet=")[1]);

/** How many pixels the page is wider than its window. */
async function overflow(page) {
  return page.evaluate(() => document.documentElement.scrollWidth - window.innerWidth);
}

/** For each picture in an element, whether its canvases, laid over each other, are more than one colour. */
const inked = (element) =>
  element.evaluate((root) => {
    const canvases = [...root.querySelectorAll("canvas")].filter((canvas) => canvas.checkVisibility());
    return [...new Set(canvases.map((canvas) => canvas.parentElement))].map((picture) => {
      const context = new OffscreenCanvas(64, 64).getContext("2d");
      context.imageSmoothingQuality = "high";
      for (const canvas of picture.querySelectorAll("canvas")) context.drawImage(canvas, 0, 0, 64, 64);
      return new Set(new Uint32Array(context.getImageData(0, 0, 64, 64).data.buffer)).size > 8;
    });
  });

async function expectAlive(figure) {
  await figure.scrollIntoViewIfNeeded();
  await expect(figure.locator("canvas").first()).toBeVisible();
  await expect.poll(() => inked(figure), { intervals: [30, 100, 300] }).not.toContain(false);
}

test("the home page shows a running figure on its first screen", async ({ page }) => {
  await page.goto("./");
  const figure = page.locator(".live");
  await expect(figure.locator("canvas").first()).toBeInViewport({ ratio: 1 });
  const before = await figure.innerText();
  await expect.poll(() => figure.innerText()).not.toBe(before);
});

test("the home page leads to a lecture, the workbench and a method", async ({ page }) => {
  const journeys = [
    [["Read the lectures", /^9 Gradient descent/], /Gradient descent/],
    [["Open the workbench"], /Workbench/],
    [["Methods", /^BFGS/, /^Lecture 13/], /Quasi-Newton/i],
    [["Examples", /^The Maratos effect/], /Workbench/],
  ];
  for (const [links, title] of journeys) {
    await page.goto("./");
    for (const name of links) await page.getByRole("link", { name }).first().click();
    await expect(page).toHaveTitle(title);
  }
});

for (const address of lectures) {
  test(`every figure of ${address} comes alive, and fits a phone`, async ({ page }) => {
    await page.setViewportSize({ width: 360, height: 740 });
    await page.goto(address);
    for (const figure of await page.locator(".live:visible").all()) await expectAlive(figure);
    expect(await overflow(page)).toBe(0);
  });
}

test("a lecture's contents and references lead to their places", async ({ page }) => {
  await page.goto(LECTURE);
  await page.getByRole("navigation", { name: "Contents" }).getByText("Where it breaks").click();
  await expect(page.getByRole("heading", { name: "Where it breaks" })).toBeInViewport();
  await page.locator(".careful").getByRole("link", { name: /Theorem/ }).click();
  await expect(page.getByText("Limit points are stationary")).toBeInViewport();
});

test("every method's page has its steps, its options and a live example", async ({ page }) => {
  test.slow();
  await page.setViewportSize({ width: 360, height: 740 });
  await page.goto("methods/");
  await expect(page.locator(".listing a")).toHaveCount(methods.length);
  for (const address of methods) {
    await test.step(address, async () => {
      await page.goto(address);
      await expect(page.locator(".prose > .pseudocode li").first()).toBeVisible();
      await expect(page.getByRole("rowheader", { name: "max-steps" })).toBeVisible();
      await expect(page.locator(".taught a").first()).toContainText("Lecture");
      await expectAlive(page.locator(".live"));
      expect(await overflow(page)).toBe(0);
    });
  }
});

test("every example opens in the workbench, drawn and judged", async ({ page }) => {
  test.slow();
  await page.goto("examples/");
  const addresses = await page.locator(".gallery a").evaluateAll((links) => links.map(({ href }) => href));
  expect(addresses.length).toBeGreaterThanOrEqual(60);
  for (const address of addresses) {
    const [title] = sheetOf(address).split("\n");
    await test.step(title, async () => {
      await page.goto("about:blank");
      await page.goto(address);
      await expectAlive(page.locator(".bench"));
      await expect(page.getByRole("region", { name: "Verdict" })).toContainText(/\w+/);
      await expect(page.locator(".stale")).toHaveCount(0);
    });
  }
});

test.describe("without scripts", () => {
  test.use({ javaScriptEnabled: false });

  for (const colorScheme of ["light", "dark"]) {
    test(`a lecture can be read in the ${colorScheme}, with its figures`, async ({ page }) => {
      await page.emulateMedia({ colorScheme });
      await page.goto(LECTURE);
      await expect(page.getByRole("heading", { level: 1 })).toHaveText("Gradient descent");
      expect(await page.locator("math").count()).toBeGreaterThan(100);
      expect(await page.locator("main").innerText()).not.toMatch(/[$\\]|:::/);

      const stills = await page.locator(".still img").evaluateAll((images) =>
        images.map(({ naturalWidth, currentSrc, alt }) => ({ naturalWidth, currentSrc, alt })),
      );
      expect(stills.length).toBeGreaterThanOrEqual(5);
      expect(stills[0].alt).toContain("objective");
      for (const { naturalWidth, currentSrc, alt } of stills) {
        expect(naturalWidth).toBe(900);
        expect(currentSrc.endsWith(".dark.svg")).toBe(colorScheme === "dark");
        expect(alt).toMatch(/^\w+( \S+){3,}/);
      }
    });
  }

  test("every lecture reads completely, with a picture for each figure", async ({ page }) => {
    test.slow();
    for (const address of lectures) {
      await page.goto(address);
      expect(await page.locator("main").textContent(), address).not.toMatch(/\$|\\[a-z]|:::|\{#/);
      const figures = page.locator("figure");
      await expect(figures.locator("figcaption"), address).toHaveCount(await figures.count());
      for (const still of await figures.locator("img").all()) {
        await still.scrollIntoViewIfNeeded();
        await expect(still, address).not.toHaveJSProperty("naturalWidth", 0);
      }
    }
  });

  test("proofs and, on a phone, the contents open on request", async ({ page }) => {
    await page.setViewportSize({ width: 360, height: 740 });
    await page.goto(LECTURE);
    const folds = [
      [page.locator(".proof").first(), "Suppose that a subsequence"],
      [page.locator(".contents.folded"), "Where it breaks"],
    ];
    for (const [fold, words] of folds) {
      await expect(fold.getByText(words)).toBeHidden();
      await fold.locator("summary").click();
      await expect(fold.getByText(words)).toBeVisible();
    }
    expect(await overflow(page)).toBe(0);
  });

  test("the workbench says what it needs", async ({ page }) => {
    await page.goto("lab/");
    expect(await page.locator("#workbench").innerText()).toContain("needs JavaScript");
  });

  test("every page fits a phone, and every link leads somewhere", async ({ page, baseURL }) => {
    test.slow();
    await page.setViewportSize({ width: 360, height: 740 });
    const places = new Set([`${baseURL}lab/`]);
    const links = new Set();
    for (const address of everyPage) {
      await page.goto(address);
      expect(await overflow(page), address).toBe(0);
      const { ids, hrefs } = await page.evaluate(() => ({
        ids: [...document.querySelectorAll("[id]")].map(({ id }) => id),
        hrefs: [...document.links].map(({ href }) => href),
      }));
      expect(new Set(ids).size, `the ids of ${address} differ`).toBe(ids.length);
      for (const fragment of ["", ...ids.map((id) => `#${id}`)]) places.add(page.url() + fragment);
      for (const href of hrefs) links.add(href.replace(/#sheet=.*/, ""));
    }
    const { origin } = new URL(baseURL);
    expect([...links].filter((href) => href.startsWith(origin) && !places.has(href))).toEqual([]);
  });
});
