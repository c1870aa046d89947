// The workbench as a user meets it: fields by their labels, and the plot by its coordinates.

import { expect } from "./fixtures.js";

export const link = (sheet, step) =>
  `lab/#sheet=${encodeURIComponent(sheet)}${step === undefined ? "" : `&step=${step}`}`;

export const button = (page, name) => page.getByRole("button", { name, exact: true });
export const box = (page, name) => page.getByRole("textbox", { name, exact: true });
export const verdict = (page) => page.getByRole("region", { name: "Verdict" });
export const currentRow = (page) => page.locator(".iterates tr[aria-current] td");

export async function open(page, sheet, step) {
  await page.goto(sheet === undefined ? "lab/" : link(sheet, step));
  await expect(page.locator(".surface[data-window]")).toBeVisible();
}

export const sheetInAddress = (page) =>
  decodeURIComponent(new URL(page.url()).hash.replace(/^#sheet=|&step=\d+$/g, ""));

/** The ranges across and up that the plot shows. */
export const windowOf = async (page) =>
  JSON.parse(await page.locator(".surface").getAttribute("data-window"));

/** Where a point of the plane is on the page. */
export async function onPage(page, [x, y]) {
  const [[left, right], [bottom, top]] = await windowOf(page);
  const frame = await page.locator(".surface").boundingBox();
  return [
    frame.x + (frame.width * (x - left)) / (right - left),
    frame.y + (frame.height * (top - y)) / (top - bottom),
  ];
}

export async function drag(page, from, to) {
  const [start, end] = [await onPage(page, from), await onPage(page, to)];
  await page.mouse.move(...start);
  await page.mouse.down();
  await page.mouse.move(...end, { steps: 5 });
  await page.mouse.up();
}

/** The mean spread between the colour channels in a small patch of the ground: 0 for grey. */
export async function colourfulness(page, point) {
  return page.locator("canvas.ground").evaluate(
    (canvas, [x, y]) => {
      const frame = canvas.getBoundingClientRect();
      const scale = canvas.width / frame.width;
      const { data } = canvas
        .getContext("2d")
        .getImageData((x - frame.x) * scale - 6, (y - frame.y) * scale - 6, 12, 12);
      let total = 0;
      for (let i = 0; i < data.length; i += 4) {
        const rgb = data.slice(i, i + 3);
        total += Math.max(...rgb) - Math.min(...rgb);
      }
      return total / 144;
    },
    await onPage(page, point),
  );
}

export const picture = (page, layer) =>
  page.locator(`canvas.${layer}`).evaluate((canvas) => canvas.toDataURL());

export async function chooseMethod(page, opener, id) {
  await opener.click();
  await page.getByRole("searchbox").fill(id);
  await page.keyboard.press("Enter");
}
