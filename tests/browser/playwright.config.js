import { defineConfig } from "@playwright/test";
import { chromium } from "./support/chromium.js";

export default defineConfig({
  globalSetup: "./support/server.js",
  outputDir: "../../test-results",
  reporter: "list",
  forbidOnly: Boolean(process.env.CI),
  fullyParallel: true,
  workers: 2,
  timeout: 120_000,
  // A shared machine can stall. A test that needs its second try is reported as flaky.
  retries: process.env.CI ? 1 : 0,
  expect: { timeout: 15_000 },
  use: {
    // The server picks a free port and sets this before the workers read the file.
    baseURL: process.env.SITE_URL,
    viewport: { width: 1440, height: 900 },
    // Each test would otherwise download the whole course. hosting.spec.js allows them.
    serviceWorkers: "block",
    screenshot: "only-on-failure",
    launchOptions: { executablePath: chromium, args: ["--disable-gpu", "--disable-quic"] },
  },
});
