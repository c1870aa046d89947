// In one's own material: embedding, each export, sheet files and printing.

import { readFileSync } from "node:fs";
import { expectAccessible } from "./support/axe.js";
import { box, button, link, open, sheetInAddress, verdict } from "./support/bench.js";
import { expect, test } from "./support/fixtures.js";

const SHEET = "# Two steps\nminimize (x^2 + y^2)/2\nstart (8, 4)\nmethod gradient step=constant alpha=0.5 max-steps=2\n";
const MARKUP = "<img src=x onerror=alert(1)></text><script>alert(2)</script>&amp;";

async function saved(page, act) {
  const [download] = await Promise.all([page.waitForEvent("download"), act()]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}

async function exported(page, name) {
  if (await page.getByRole("dialog", { name: "Export" }).isHidden()) await button(page, "Export").click();
  return saved(page, () => button(page, name).click());
}

/** Each frame of an image, as the browser decodes it: its size, how many colours it has, and a checksum. */
const frames = (page, type, bytes) =>
  page.evaluate(async ([type, base64]) => {
    const decoder = new ImageDecoder({ type, data: Uint8Array.from(atob(base64), (sign) => sign.charCodeAt(0)) });
    await Promise.all([decoder.tracks.ready, decoder.completed]);
    const found = [];
    for (let frameIndex = 0; frameIndex < decoder.tracks.selectedTrack.frameCount; frameIndex++) {
      const { image } = await decoder.decode({ frameIndex });
      const size = [image.displayWidth, image.displayHeight];
      const context = new OffscreenCanvas(...size).getContext("2d");
      context.drawImage(image, 0, 0);
      const pixels = new Uint32Array(context.getImageData(0, 0, ...size).data.buffer);
      const isOpaque = pixels.every((pixel) => pixel >>> 24 === 255);
      found.push({ size, isOpaque, colours: new Set(pixels).size, sum: pixels.reduce((a, b) => (31 * a + b) >>> 0) });
      image.close();
    }
    return found;
  }, [type, bytes.toString("base64")]);

async function drop(page, ...files) {
  const dataTransfer = await page.evaluateHandle((files) => {
    const transfer = new DataTransfer();
    for (const bytes of files) transfer.items.add(new File([new Uint8Array(bytes)], "dropped.sheet"));
    return transfer;
  }, files.map((bytes) => [...bytes]));
  await page.locator(".surface").dispatchEvent("drop", { dataTransfer });
}

test("a saved picture has the slice and the camera that are on screen", async ({ page }) => {
  const drawn = async () => {
    const { bytes } = await exported(page, "SVG");
    await page.keyboard.press("Escape");
    return bytes.toString();
  };
  await open(page, "minimize x^2 + 2y^2 + 3z^2\nstart (1, 1, 1)\nshow surface");
  await page.getByRole("combobox", { name: "Variable up" }).selectOption("z");
  await expect(page.locator(".surface")).toHaveAccessibleName(/over x and z/);
  const before = await drawn();
  expect(before).toContain("over x and z");
  expect(await drawn()).toBe(before);
  await page.locator(".surface").press("ArrowRight");
  expect(await drawn()).not.toBe(before);
});

test("the embed code shows the live figure alone in a course page", async ({ page, context }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await open(page, `${SHEET}# "><b>`, 1);
  await button(page, "Export").click();
  await expect(page.getByRole("dialog")).toContainText("works on this computer only");
  await button(page, "Copy embed code").click();
  await expect(button(page, "Copied")).toBeVisible();
  const body = await page.evaluate(() => navigator.clipboard.readText());
  await page.route("**/course-page.html", (route) => route.fulfill({ contentType: "text/html", body }));
  await page.goto("course-page.html");
  await expect(page.locator("body *")).toHaveCount(1);
  const frame = page.frameLocator("iframe");
  await expect(frame.locator(".place")).toHaveText("step 1 of 2");
  await button(frame, "Step").click();
  await expect(frame.locator(".place")).toHaveText("step 2 of 2");
  await expect(frame.getByRole("navigation")).toHaveCount(0);
  await expect(frame.getByRole("link", { name: /workbench/i })).toHaveAttribute("target", "_blank");
});

test("embed/ fits a phone, and explains a missing, faulty or cut-off sheet", async ({ page }) => {
  await page.setViewportSize({ width: 360, height: 560 });
  await page.goto("embed/");
  await expect(page.getByText("holds no sheet")).toBeVisible();
  await page.goto(link(SHEET).replace("lab", "embed"));
  await expect(page.locator(".sentence")).toBeInViewport();
  await expectAccessible(page);
  await page.goto("embed/#sheet=minimize%20x%5E%2");
  await expect(page.getByRole("alert")).toContainText("cut off");
  await expect(box(page, "Sheet")).toHaveAttribute("aria-invalid", "true");
});

test("the picture exports as PNG, and the run as a GIF with a frame for each step", async ({ page }) => {
  await open(page, `${SHEET}show convergence`);
  const png = await exported(page, "PNG");
  await expectAccessible(page, "dialog");
  expect(png.name).toBe("two-steps.png");
  const [still] = await frames(page, "image/png", png.bytes);
  expect(still).toMatchObject({ size: [1920, 1440], isOpaque: true });
  expect(still.colours).toBeGreaterThan(100);
  await page.getByLabel("Shape").selectOption("Wide");
  const steps = await frames(page, "image/gif", (await exported(page, "Animation")).bytes);
  expect(steps).toMatchObject(Array(3).fill({ size: [1200, 675], isOpaque: true }));
  expect(new Set(steps.map(({ sum }) => sum)).size).toBe(3);
});

test("the SVG is shapes and text alone, and markup in a label stays text there and in the page", async ({ page }) => {
  await open(page, `# ${MARKUP}\n${SHEET}point p = (3, 2) label "${MARKUP}"\nreadout "${MARKUP}" p.x\n`);
  await expect(page.locator(".readouts")).toContainText(MARKUP);
  await expect(page.locator("main :is(img, script)")).toHaveCount(0);
  const { name, bytes } = await exported(page, "SVG");
  expect(name).toMatch(/^[a-z0-9-]+\.svg$/);
  const { tags, words } = await page.evaluate((svg) => {
    const parsed = new DOMParser().parseFromString(svg, "image/svg+xml");
    const all = [...parsed.querySelectorAll("*")];
    return { tags: all.map((node) => node.localName), words: all.map((node) => node.textContent) };
  }, String(bytes));
  const drawing = ["svg", "title", "g", "polygon", "polyline", "circle", "text", "tspan"];
  expect(tags.filter((tag) => !drawing.includes(tag))).toEqual([]);
  expect(tags).toContain("polyline");
  expect(words).toContain(MARKUP);
});

test("the iterates export as CSV and LaTeX, and the problem as a script", async ({ page }) => {
  await page.setViewportSize({ width: 360, height: 640 });
  await open(page, SHEET);
  expect(String((await exported(page, "CSV")).bytes)).toContain("\r\n1,gradient,2,2,1,2.5,");
  expect(String((await exported(page, "LaTeX table")).bytes)).toContain("2 & $2.0000$ & $1.0000$ & $2.5000$");
  const script = await exported(page, "SciPy script");
  expect(script.name).toBe("two-steps.py");
  expect(String(script.bytes)).toContain("return (x**2 + y**2)/2");
});

test("a sheet with an error is saved, but does not export the last good run as its own", async ({ page }) => {
  await open(page, SHEET);
  await box(page, "Objective").fill("x^");
  expect(String((await exported(page, "Sheet file")).bytes)).toContain("minimize x^\n");
  await expect(page.getByRole("dialog")).toContainText("has an error");
  for (const name of ["PNG", "Animation", "CSV", "SciPy script"]) await expect(button(page, name)).toBeDisabled();
});

test("a saved sheet opens again from the chooser, and undo leads back", async ({ page }) => {
  await open(page, SHEET);
  const { name, bytes } = await saved(page, () => page.keyboard.press("Control+s"));
  expect([name, String(bytes)]).toEqual(["two-steps.sheet", SHEET]);
  await open(page, "minimize (x - 7)^2");
  await button(page, "Open").click();
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), button(page, "Open a file…").click()]);
  await chooser.setFiles({ name, mimeType: "text/plain", buffer: bytes });
  await expect.poll(() => sheetInAddress(page)).toBe(SHEET);
  await button(page, "Undo").click();
  await expect(box(page, "Objective")).toHaveValue("(x - 7)^2");
});

test("a dropped file opens in each encoding that the command takes", async ({ page }) => {
  await open(page, SHEET);
  const wide = (text) => Buffer.from(text, "utf16le");
  const encodings = [
    (text) => Buffer.from(text),
    (text) => Buffer.from(`\ufeff${text}`.replaceAll("\n", "\r")),
    (text) => wide(`\ufeff${text}`.replaceAll("\n", "\r\n")),
    (text) => wide(`\ufeff${text}`).swap16(),
    wide,
    (text) => wide(text).swap16(),
    (text) => Buffer.from(text.replace("–", "\x96"), "latin1"),
  ];
  for (const [i, encode] of encodings.entries()) {
    const sheet = `# Café\nminimize (x – ${i + 1})²\n`;
    await drop(page, encode(sheet));
    await expect.poll(() => sheetInAddress(page)).toBe(sheet);
  }
  await expect(page.getByRole("dialog")).toContainText("read as Windows-1252");
  await page.keyboard.press("Escape");
  await expect(verdict(page)).toContainText("7");
});

test("a file that is no sheet is refused by name, and the work stays", async ({ page }) => {
  await open(page, SHEET);
  for (const [cause, ...files] of [
    ["a PDF, not plain text", Buffer.from("%PDF-1.7")],
    ["the limit is 100 kB", Buffer.alloc(100_001, "x")],
    ["is empty", Buffer.alloc(0)],
    ["one at a time", Buffer.from("x^2"), Buffer.from("x^4")],
  ]) {
    await drop(page, ...files);
    await expect(page.getByRole("dialog")).toContainText(cause);
    await page.keyboard.press("Escape");
  }
  expect(sheetInAddress(page)).toBe(SHEET);
});

test("a lecture prints its proofs and a picture of each figure, and no controls", async ({ page }) => {
  await page.goto("lectures/gradient-descent/");
  await expect(page.locator("#valley .place")).toBeVisible();
  await page.evaluate(() => dispatchEvent(new Event("beforeprint")));
  await page.emulateMedia({ media: "print" });
  await expect(page.locator(".figure .printed > svg:visible")).toHaveCount(await page.locator(".figure").count());
  await expect(page.locator(".figure :is(img, canvas):visible")).toHaveCount(0);
  await expect(page.locator("details.proof p").first()).toBeVisible();
  await expect(page.locator("button:visible")).toHaveCount(0);
  await page.evaluate(() => dispatchEvent(new Event("afterprint")));
  await expect(page.locator(".printed, details.proof[open]")).toHaveCount(0);
});
