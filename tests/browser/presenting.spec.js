// In the hall: a lecture as slides, the workbench as one figure, the QR code and the list of keys.

import jsQR from "jsqr";
import { expectAccessible } from "./support/axe.js";
import { box, button, drag, open, sheetInAddress } from "./support/bench.js";
import { expect, test } from "./support/fixtures.js";

const LECTURE = "lectures/gradient-descent/";
const HALVING = "# Halving\nminimize (x^2 + y^2)/2\nstart (8, 4)\nmethod gradient step=constant alpha=0.5\n";
const slide = (page) => page.locator(".on-slide");
const place = (page) => page.locator(".transport .place:visible");

async function present(page, label = "") {
  await page.goto(`${LECTURE}#${label}`);
  await button(page, "Present").click();
}

async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

/** What a phone would read from a photograph of the code. */
async function scan(page) {
  const photograph = await page.getByRole("img", { name: "QR code" }).screenshot();
  const { side, pixels } = await page.evaluate(async (bytes) => {
    const image = await createImageBitmap(new Blob([new Uint8Array(bytes)]));
    const context = new OffscreenCanvas(image.width, image.width).getContext("2d");
    context.drawImage(image, 0, 0);
    const { data } = context.getImageData(0, 0, image.width, image.width);
    return { side: image.width, pixels: data.filter((_, i) => i % 4 === 0).join() };
  }, [...photograph]);
  const greys = Uint8ClampedArray.from(pixels.split(",").flatMap((grey) => [grey, grey, grey, 255]));
  return jsQR(greys, side, side).data;
}

test("slides are the headings, results and figures, and Escape returns to the same place", async ({ page }) => {
  await present(page);
  await expect(slide(page)).toContainText(["Gradient descent"]);
  await expect(page.getByText("You stand on a hillside")).toBeHidden();
  await expectAccessible(page);
  await press(page, "ArrowDown", "ArrowDown", "ArrowDown");
  await expect(slide(page)).toHaveText(["Which way is down?"]);
  await press(page, "PageDown");
  await expect(slide(page)).toContainText(["Descent direction"]);
  await press(page, "PageUp", "Space");
  await expect(slide(page)).toContainText(["Descent direction"]);
  await press(page, "Escape");
  await expect(page.getByText("You stand on a hillside")).toBeVisible();
  await expect(page.locator("#descent-direction")).toBeInViewport();
  await expect(button(page, "Present")).toBeFocused();
});

test("arrows go through every step, and a clicker gets past a long run", async ({ page }) => {
  await present(page, "valley");
  await expect(place(page)).toHaveText(/^\d+ steps/);
  await expectAccessible(page);
  await press(page, ...Array(9).fill("PageDown"));
  await expect(place(page)).toContainText("step 8 of");
  await press(page, "ArrowRight");
  await expect(place(page)).toContainText("step 9 of");
  await press(page, "ArrowLeft");
  await slide(page).getByRole("slider", { name: "α", exact: true }).focus();
  await press(page, "PageDown");
  await expect(place(page)).toHaveText(/step (\d+) of \1/);
  await expect(slide(page).getByRole("spinbutton")).toHaveValue("0.18");
  await press(page, "PageDown");
  await expect(slide(page)).toHaveText(["Which way is down?"]);
  await press(page, "PageUp", "PageUp");
  await expect(place(page)).toContainText("step 8 of");
});

test("a question from the room is tried on the slide", async ({ page }) => {
  await present(page, "valley");
  await expect(place(page)).toBeVisible();
  await press(page, "e");
  await expect(box(page, "Sheet")).toBeFocused();
  await box(page, "Sheet").fill("minimize (x - 7)^2 + y^2\nmethod newton\n# ");
  await press(page, "Control+End");
  await page.keyboard.type("q? f e");
  await expect(box(page, "Sheet")).toHaveValue(/# q\? f e$/);
  await expect(slide(page).locator(".headline")).toContainText("(7, 0)");
});

for (const [width, height, scale] of [[1024, 768, 1.5], [1920, 1080, 2.1], [360, 640, 1]]) {
  test(`at ${width} × ${height} a figure is magnified, sharp and whole`, async ({ page }) => {
    await page.setViewportSize({ width, height });
    await present(page, "valley");
    const canvas = slide(page).locator("canvas.ground");
    await expect(place(page)).toBeVisible();
    const measure = (it) => [it.getBoundingClientRect().width / it.clientWidth, it.width / it.clientWidth];
    await expect.poll(() => canvas.evaluate(measure)).toEqual([expect.closeTo(scale, 1), expect.closeTo(scale, 1)]);
    for (const part of [canvas, button(page, "Exit"), slide(page).locator("figcaption")]) {
      await expect(part).toBeInViewport({ ratio: 0.99 });
    }
  });
}

test.describe("on a phone", () => {
  test.use({ viewport: { width: 360, height: 640 }, hasTouch: true });

  test("Present stands clear of the title, and taps turn the slides", async ({ page }) => {
    await page.goto(LECTURE);
    const [{ y, height }, title] = [await button(page, "Present").boundingBox(), await page.locator("h1").boundingBox()];
    expect(y + height).toBeLessThanOrEqual(title.y);
    await button(page, "Present").tap();
    await button(page, "Next slide").tap();
    await expect(page.locator("#step")).toBeInViewport();
    await expect(button(page, "Exit")).toBeInViewport({ ratio: 1 });
  });
});

test("the workbench presents as one figure that can be stepped, dragged and edited", async ({ page }) => {
  await page.setViewportSize({ width: 1024, height: 768 });
  await open(page, `${HALVING}view x in [-10, 10], y in [-6, 6]`);
  await button(page, "Present").click();
  await expect(box(page, "Objective")).toBeHidden();
  await expect.poll(async () => (await page.locator(".surface").boundingBox()).width).toBeGreaterThan(980);
  await press(page, "PageDown", "PageDown", "ArrowRight", "ArrowRight", "PageUp");
  await expect(place(page)).toContainText("step 2 of");
  await drag(page, [8, 4], [-5, -2]);
  const start = () => sheetInAddress(page).match(/start \((.*), (.*)\)/).slice(1).map(Number);
  await expect.poll(start).toEqual([expect.closeTo(-5, 0), expect.closeTo(-2, 0)]);
  await press(page, "p");
  await expect(page.getByRole("region", { name: "Analysis" })).toBeVisible();
  await press(page, "e");
  await expect(box(page, "Objective")).toBeFocused();
  await box(page, "Objective").fill("((x - 3)^2 + y^2)/2");
  await expect(page.getByRole("region", { name: "Verdict" })).toContainText("(3, 0)");
  await expectAccessible(page);
  await button(page, "Exit").click();
  await expect(button(page, "Export")).toBeVisible();
});

test("the QR code opens the figure as it stands, on the public site", async ({ page }) => {
  await open(page, `${HALVING}claim run.end = (0, 0)\n`, 3);
  await button(page, "Present").click();
  await press(page, "q");
  await expect(page.getByRole("dialog")).toContainText("127.0.0.1, which a phone cannot reach");
  await expect(page.getByRole("img", { name: "QR code" })).toBeHidden();
  await page.getByLabel("public address").fill("example.edu/course");
  await expectAccessible(page, "dialog");
  const scanned = await scan(page);
  expect(scanned).toMatch(/^https:\/\/example\.edu\/course\/embed\/#sheet=minimize/);
  expect(scanned).not.toContain("claim");
  await page.goto(scanned.slice("https://example.edu/course/".length));
  await expect(place(page)).toContainText("step 3 of");
  await button(page, "Edit").click();
  await expect(box(page, "Sheet")).toHaveValue(HALVING.replace("# Halving\n", ""));
});

test("a sheet too long for a QR code says so", async ({ page }) => {
  await open(page, `let t = [${Array(900).fill(1.25)}]\nminimize sum((x - t)^2)`);
  await button(page, "Export").click();
  await button(page, "QR code").click();
  await expect(page.getByRole("dialog", { name: /phone/ })).toContainText("too long for a QR code");
});

test("? lists the keys of the page, but not while typing", async ({ page }) => {
  const list = page.getByRole("dialog", { name: "Keys" });
  await open(page, HALVING);
  await box(page, "Objective").press("?");
  await expect(list).toBeHidden();
  await page.locator(".surface").press("?");
  await expect(list).toContainText("Undo");
  await present(page);
  await press(page, "?");
  await expect(list).toContainText("Page Down");
  await expect(list).not.toContainText("Undo");
  await expectAccessible(page, "dialog");
});
