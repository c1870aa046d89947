// A smoke test in the installed Firefox, which Puppeteer can drive and Playwright cannot.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "@playwright/test";
import puppeteer from "puppeteer-core";
import { link } from "./support/bench.js";
import { python } from "./support/host.js";
import { site } from "./support/server.js";

const folders = (process.env.PATH ?? "").split(delimiter);
const onPath = ["firefox-esr", "firefox"].flatMap((name) => folders.map((folder) => join(folder, name)));
const firefox = process.env.FIREFOX ?? onPath.find(existsSync);

// Firefox then opens no connection of its own, and looks up no name.
const QUIET = {
  "network.proxy.type": 0,
  "network.dns.disabled": true,
  "network.trr.mode": 5,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "app.normandy.enabled": false,
  "app.update.disabledForTesting": true,
  "browser.region.update.enabled": false,
  "browser.region.network.url": "",
  "browser.safebrowsing.downloads.enabled": false,
  "datareporting.policy.dataSubmissionEnabled": false,
  "dom.push.connection.enabled": false,
  "extensions.systemAddon.update.enabled": false,
  "media.gmp-manager.updateEnabled": false,
  "services.settings.server": "data:,#remote-settings-dummy/v1",
};

let [browser, server] = [];

test.afterEach(() => Promise.all([browser?.close(), server?.stop()]));

test("Firefox steps a figure, drags a start, and works offline", async () => {
  test.slow();
  server = await python(site);
  browser = await puppeteer.launch({
    browser: "firefox",
    executablePath: firefox,
    extraPrefsFirefox: QUIET,
    env: { ...process.env, MOZ_REMOTE_SETTINGS_DEVTOOLS: "1" },
    defaultViewport: { width: 1280, height: 900 },
    timeout: 90_000,
  });
  const [page, faults] = [await browser.newPage(), []];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  const text = (selector) =>
    expect.poll(() => page.evaluate((at) => document.querySelector(at)?.textContent ?? "", selector), {
      timeout: 90_000,
    });

  await page.goto(`${server.origin}/lectures/gradient-descent/#valley`);
  await text("#valley .place").toMatch(/^\d+ steps$/);
  await page.click('#valley [aria-label="Step"]');
  await text("#valley .place").toMatch(/^step 1 of/);
  const colours = await page.$eval("#valley canvas.ground", (canvas) => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return new Set(new Uint32Array(data.buffer)).size;
  });
  expect(colours).toBeGreaterThan(50);
  await text(".colophon").toContain("works offline");
  await server.stop();

  await page.goto(`${server.origin}/${link("minimize (x - 1)^2 + 4y^2\nstart (3, 1)\nmethod bfgs")}`);
  await text(".verdict-box").toContain("inimum");
  const { x, y, width } = await (await page.waitForSelector(".handle:not([hidden])")).boundingBox();
  await page.mouse.move(x + width / 2, y + width / 2);
  await page.mouse.down();
  await page.mouse.move(x - 60, y + 40, { steps: 3 });
  await page.mouse.up();
  const start = () => page.$eval('[aria-label="Start"]', (field) => field.value);
  await expect.poll(start).toMatch(/^\([0-2]\.\d+, 0\.\d+\)$/);
  expect(faults).toEqual([]);
});
