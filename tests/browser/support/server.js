// Serves the built site for the length of a test run, as a plain static host would: under a
// sub-path, with no rewriting and no special headers.

import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import sirv from "sirv";

const SUB_PATH = "/teaching/optimisation/";

/** The folder under test: dist/, unless the environment variable SITE names another. */
export const site = process.env.SITE ?? fileURLToPath(new URL("../../../dist", import.meta.url));

export default async function serve() {
  if (!existsSync(join(site, "index.html"))) throw new Error(`No site in ${site}: run make build.`);
  const files = sirv(site);
  const server = createServer((request, response) => {
    if (!request.url?.startsWith(SUB_PATH)) return response.writeHead(404).end();
    request.url = request.url.slice(SUB_PATH.length - 1);
    files(request, response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  process.env.SITE_URL = `http://127.0.0.1:${port}${SUB_PATH}`;
  return () => server.close();
}
