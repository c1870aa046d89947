// The site on a plain server: offline, through an update, and from the archive.

import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { test as base, expect } from "@playwright/test";
import { python, start } from "./support/host.js";
import { command, inRepository, switchback } from "./support/sample.js";
import { site } from "./support/server.js";

const SAVED = "The whole course is saved";

// These tests stop their servers, so the fixture that fails on a lost request is of no use here.
const test = base.extend({
  serviceWorkers: "allow",
  // eslint-disable-next-line no-empty-pattern
  folder: async ({}, use) => {
    const folder = mkdtempSync(join(tmpdir(), "switchback-host-"));
    await use(folder);
    rmSync(folder, { recursive: true });
  },
  // eslint-disable-next-line no-empty-pattern
  hosted: async ({}, use) => {
    const servers = [];
    await use(async (starting) => servers[servers.push(await starting) - 1]);
    await Promise.all(servers.map((server) => server.stop()));
  },
});

async function expectAlive(page) {
  const figure = page.locator(".live[data-sheet]").first();
  await figure.scrollIntoViewIfNeeded();
  await expect(figure.locator("canvas").first()).toBeVisible();
}

const isRegistered = (page) => page.evaluate(async () => Boolean(await navigator.serviceWorker.getRegistration()));

test("after one visit to any page, the whole course works offline", async ({ page, folder, hosted }) => {
  test.slow();
  symlinkSync(site, join(folder, "~maths 301"));
  const server = await hosted(python(folder));
  const root = `${server.origin}/~maths%20301/`;
  // This page loads no app, and its address lacks the slash.
  await page.goto(`${root}methods`);
  await expect(page.getByText(SAVED)).toBeVisible({ timeout: 120_000 });
  await server.stop();

  const files = readdirSync(site, { recursive: true });
  const pages = files.filter((file) => file.endsWith("index.html")).map((file) => `${root}${dirname(file)}/`);
  expect(pages.length).toBeGreaterThan(80);
  const isThere = (pages) => Promise.all(pages.map((at) => fetch(at).then(({ ok }) => ok || at, () => at)));
  expect((await page.evaluate(isThere, pages)).filter((found) => found !== true)).toEqual([]);

  const lost = [];
  page.on("requestfailed", (request) => request.failure().errorText.includes("ABORTED") || lost.push(request.url()));
  for (const address of ["", "lectures/kkt", "methods/bfgs/index.html"]) {
    await page.goto(root + address);
    await expectAlive(page);
  }
  await page.getByRole("combobox", { name: "Search the course" }).fill("Armijo");
  await expect(page.getByRole("listbox").getByRole("option").first()).toBeVisible();
  await page.goto(`${root}lab/#sheet=${encodeURIComponent("minimize (x - 3)^2 + y^2")}`);
  await expect(page.getByRole("region", { name: "Verdict" })).toContainText("inimum");
  expect(lost).toEqual([]);
});

test("an update shows at once, and replaces the copy only when it is whole", async ({ page, folder, hosted }) => {
  test.slow();
  const [course, app, built] = ["course", "app", "site"].map((name) => join(folder, name));
  cpSync(join(site, "app"), app, { recursive: true });
  switchback("new", course);
  const publish = (edition, hash) => {
    for (const [i, name] of readdirSync(course).entries()) {
      writeFileSync(join(course, name), `# ${edition} ${i}\n\n\`\`\`sheet\nminimize (x - ${hash[0]})^2\n\`\`\`\n`);
    }
    // Each edition has a style sheet of its own, which says which it is.
    const old = readdirSync(app).find((name) => name.endsWith(".css"));
    const [styles, shell] = [old, "shell.html"].map((name) => readFileSync(join(app, name), "utf8"));
    rmSync(join(app, old));
    writeFileSync(join(app, `site-${hash}.css`), `${styles}:root{--edition:${edition}}`);
    writeFileSync(join(app, "shell.html"), shell.replace(old, `site-${hash}.css`));
    switchback("build", course, "-o", built, "--app", app);
  };
  const expectEdition = async (address, edition) => {
    await page.goto(`${origin}/lectures/${address}/`);
    await expect(page.locator("h1")).toContainText(edition);
    await expect(page.locator("html")).toHaveCSS("--edition", edition);
    await expectAlive(page);
  };
  /** The state in which the newest worker ends its attempt to save the course. */
  const update = () =>
    page.evaluate(async () => {
      const { installing, waiting, active } = await (await navigator.serviceWorker.ready).update();
      const worker = installing ?? waiting ?? active;
      while (!["activated", "redundant"].includes(worker.state)) {
        await new Promise((resolve) => (worker.onstatechange = resolve));
      }
      return worker.state;
    });

  publish("First", "1".repeat(16));
  let server = await hosted(python(built));
  const { origin, port } = server;
  await expectEdition("downhill", "First");
  await expect(page.getByText(SAVED)).toBeVisible({ timeout: 120_000 });

  // The upload has yet to reach one page. The server's dates count in whole seconds.
  const late = join(built, "lectures/fences/index.html");
  const before = readFileSync(late);
  await page.waitForTimeout(1000);
  publish("Second", "2".repeat(16));
  const after = readFileSync(late);
  writeFileSync(late, before);
  await expectEdition("downhill", "Second");
  expect(await update()).toBe("redundant");
  await server.stop();
  for (const address of ["downhill", "fences"]) await expectEdition(address, "First");

  await page.waitForTimeout(1000);
  writeFileSync(late, after);
  server = await hosted(python(built, port));
  expect(await update()).toBe("activated");
  await server.stop();
  for (const address of ["downhill", "fences"]) await expectEdition(address, "Second");
  const kept = await page.evaluate(async () => {
    const store = await caches.open((await caches.keys())[0]);
    return (await store.keys()).map(({ url }) => url.match(/site-\w+\.css/)?.[0]).filter(Boolean);
  });
  expect(kept).toEqual([`site-${"2".repeat(16)}.css`]);

  // An author now previews on the same port.
  await hosted(start(command, ["serve", course, "--app", app, "--port", port]));
  await page.reload();
  await page.evaluate(async () => void (await navigator.serviceWorker.getRegistration())?.update().catch(() => {}));
  await expect.poll(() => isRegistered(page)).toBe(false);
  expect(await page.evaluate(() => caches.keys())).toEqual([]);
});

test("the archive shows the course and builds another, wherever it is unpacked", async ({ page, folder, hosted }) => {
  test.slow();
  const env = { ...process.env, SWITCHBACK: command, SITE: site };
  const archive = execFileSync(inRepository("scripts/package.sh"), [folder], { env, encoding: "utf8" }).trim();
  execFileSync("tar", ["-xzf", archive, "-C", folder]);
  const [unpacked, bare] = [join(archive.replace(".tar.gz", ""), "switchback"), { cwd: folder, env: {} }];

  const { origin } = await hosted(start(unpacked, ["serve", "--port", "0"], bare));
  await page.goto(`${origin}/lectures/kkt`);
  await expectAlive(page);

  execFileSync(unpacked, ["new", "mine"], bare);
  execFileSync(unpacked, ["build", "mine", "-o", "my-site"], bare);
  expect(existsSync(join(folder, "my-site/lectures/kkt"))).toBe(false);
  await page.goto(`${(await hosted(python(folder))).origin}/my-site/lectures/fences/`);
  await expectAlive(page);
});
