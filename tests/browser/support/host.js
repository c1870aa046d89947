// A host of the test's own, which it can stop or give other files: `python3 -m http.server`, on loopback.

import { spawn } from "node:child_process";
import { once } from "node:events";

/** Runs a server that prints its address. */
export async function start(command, words, options) {
  const server = spawn(command, words, { stdio: ["ignore", "pipe", "ignore"], ...options });
  const ended = once(server, "exit");
  let printed = "";
  const origin = await new Promise((resolve, reject) => {
    server.stdout.on("data", (text) => {
      printed += text;
      const found = printed.match(/(http:\/\/127\.0\.0\.1:\d+)\//);
      if (found) resolve(found[1]);
    });
    ended.then(() => reject(new Error(`${command} ended: ${printed}`)), reject);
  });
  const stop = () => {
    server.kill();
    return ended;
  };
  return { origin, port: new URL(origin).port, stop };
}

export const python = (folder, port = "0") =>
  start("python3", ["-u", "-m", "http.server", port, "--bind", "127.0.0.1", "--directory", folder]);
