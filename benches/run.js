// `make bench`: measures the built site in Chromium. docs/performance.md has the method and the figures.

import { readFileSync, readdirSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { chromium as launcher } from "@playwright/test";
import { chromium } from "../tests/browser/support/chromium.js";
import serve, { site } from "../tests/browser/support/server.js";
import { compareEngines } from "./engine.js";
import { measureDragging, measureEditing, measureEndurance } from "./workbench.js";

const stopServing = await serve();
const browser = await launcher.launch({ executablePath: chromium });
try {
  console.log(`Chromium ${browser.version()} on ${cpus().length} cores of ${cpus()[0].model}`);
  const scripts = readdirSync(join(site, "app")).filter((name) => /\.(js|wasm)$/.test(name));
  const bytes = scripts.map((name) => gzipSync(readFileSync(join(site, "app", name)), { level: 9 }).length);
  console.log(`download: ${Math.round(bytes.reduce((a, b) => a + b) / 1000)} kB of gzipped WebAssembly and JavaScript`);

  const options = { baseURL: process.env.SITE_URL, viewport: { width: 1440, height: 850 } };
  const [page, rivals] = [await browser.newPage(options), await browser.newPage(options)];
  await compareEngines(rivals);
  await measureEditing(page, rivals);
  await rivals.close();
  await measureDragging(page);
  await measureEndurance(page);
} finally {
  await browser.close();
  stopServing();
}
