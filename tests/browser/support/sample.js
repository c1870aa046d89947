// The sample course of exercises, built on the app under test and served at sample/.

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { test as base } from "./fixtures.js";
import { site } from "./server.js";

export const inRepository = (path) => fileURLToPath(new URL(`../../../${path}`, import.meta.url));
export const COURSE = inRepository("tests/stored/v1/exercises");
export const LECTURE = "sample/lectures/kinds/";

export const command = process.env.SWITCHBACK ?? inRepository("target/release/switchback");
export const switchback = (...words) => execFileSync(command, words, { encoding: "utf8" });

export const test = base.extend({
  sample: [
    async ({ browserName }, use) => {
      const folder = mkdtempSync(join(tmpdir(), `switchback-${browserName}-`));
      switchback("build", COURSE, "-o", folder, "--app", join(site, "app"));
      await use(folder);
      rmSync(folder, { recursive: true });
    },
    { scope: "worker" },
  ],
  context: async ({ context, baseURL, sample }, use) => {
    const root = `${baseURL}sample/`;
    await context.route(`${root}**`, (route) => {
      const path = route.request().url().slice(root.length).replace(/\/$/, "/index.html");
      // The app is large, and quicker to fetch from the server.
      if (path.startsWith("app/")) return route.continue({ url: baseURL + path });
      return route.fulfill({ path: join(sample, path) });
    });
    await use(context);
  },
});
