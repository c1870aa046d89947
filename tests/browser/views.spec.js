// The surface, the basins and the overlays.

import { expect, test } from "./support/fixtures.js";
import { box, button, drag, onPage, open, picture, sheetInAddress, verdict, windowOf } from "./support/bench.js";

const WELLS = "minimize (x^2 - 4)^2 + y^2\nstart (1.5, 1)\nmethod newton\nview x in [-3, 3], y in [-3, 3]\n";

const refining = (page) => page.getByRole("progressbar", { name: "Refining the basins" });

async function colourAt(page, point) {
  return page.locator("canvas.ground").evaluate(
    (canvas, [x, y]) => {
      const frame = canvas.getBoundingClientRect();
      const scale = canvas.width / frame.width;
      return [...canvas.getContext("2d").getImageData((x - frame.x) * scale, (y - frame.y) * scale, 1, 1).data];
    },
    await onPage(page, point),
  );
}

test("the switch and the menu write the sheet, and keep its other panels", async ({ page }) => {
  await open(page, `${WELLS}show table # mine\n`);
  const plain = await picture(page, "ground");
  await button(page, "Surface").click();
  await page.getByLabel("Overlays and zoom").click();
  await page.getByRole("checkbox", { name: "Curvature" }).check();
  await expect.poll(() => sheetInAddress(page)).toContain("show table, surface, curvature # mine");
  await page.keyboard.press("Escape");
  await expect(page.getByLabel("Overlays and zoom")).toBeFocused();

  await page.reload();
  await expect(button(page, "Surface")).toHaveAttribute("aria-pressed", "true");
  await button(page, "Contours").click();
  await expect.poll(() => sheetInAddress(page)).toContain("show table, curvature # mine");
  expect(await picture(page, "ground")).not.toBe(plain);
});

test("a surface turns under the pointer and the arrow keys, and its window stays", async ({ page }) => {
  await open(page, `${WELLS}show surface\n`);
  const [ranges, first] = [await windowOf(page), await picture(page, "ground")];
  await drag(page, [0, 0], [1, -0.5]);
  const dragged = await picture(page, "ground");
  expect(dragged).not.toBe(first);
  await page.keyboard.press("ArrowLeft");
  await expect.poll(() => picture(page, "ground")).not.toBe(dragged);
  expect(await windowOf(page)).toEqual(ranges);
  await expect(page.getByRole("button", { name: /^Start: drag/ })).toBeHidden();
});

test("a click on a basin starts there, and neither that nor a step redraws the map", async ({ page }) => {
  test.slow();
  await page.setViewportSize({ width: 360, height: 800 });
  await open(page, `${WELLS}show basins\n`);
  await expect(refining(page)).toBeHidden({ timeout: 60_000 });
  const [left, right] = [await colourAt(page, [-2.5, 1.03]), await colourAt(page, [2.5, 1.03])];
  expect(Math.hypot(...left.map((channel, i) => channel - right[i]))).toBeGreaterThan(40);

  const map = await picture(page, "ground");
  await page.mouse.click(...(await onPage(page, [-2.5, 1])));
  await expect(verdict(page)).toContainText("(−2, 0)");
  await button(page, "Step").click();
  expect(await refining(page).count()).toBe(0);
  expect(await picture(page, "ground")).toBe(map);
});

test("an edit abandons a map that would take minutes", async ({ page }) => {
  await open(page, "minimize x^4 + y^4\nmethod gradient step=constant alpha=1e-6 max-steps=20000\nshow basins\n");
  await expect(refining(page)).toBeVisible();
  await box(page, "Objective").fill("0x + 0y + 1");
  await button(page, "Contours").click();
  await expect(refining(page)).toBeHidden();
});
