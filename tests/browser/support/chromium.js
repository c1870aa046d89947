// Finds the installed Chromium. As a program, it prints the path or fails.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];
const ON_MACOS = ["Chromium", "Google Chrome"].map(
  (name) => `/Applications/${name}.app/Contents/MacOS/${name}`,
);

const folders = (process.env.PATH ?? "").split(delimiter);
const onPath = NAMES.flatMap((name) => folders.map((folder) => join(folder, name)));

/** The browser that the environment variable CHROMIUM names, or else the first one found. */
export const chromium = process.env.CHROMIUM ?? [...onPath, ...ON_MACOS].find(existsSync);

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  if (chromium) console.log(chromium);
  else process.exitCode = 1;
}
