// Presenting, exporting, printing and rescue. None of it is mathematics, so it is kept out of the
// WebAssembly, and it loads first, so that it is there when the engine stops. The build bundles this folder.

import { button, copy, isFree } from "./dom.js";
import { showExports } from "./exports.js";
import { register, root, workbench } from "./figures.js";
import { acceptDrops, chooseFile, saveSheet } from "./files.js";
import { showKeys } from "./keys.js";
import { present } from "./present.js";
import { preparePrinting, unfoldForPrinting } from "./print.js";
import { reading, resume, stopped } from "./rescue.js";

// What src/bridge.rs calls.
Object.assign(window, { switchback: { started: preparePrinting, woke: register, reading, stopped } });

/** @type {Record<string, (pressed: HTMLElement) => unknown>} What a button's `data-command` may say. */
const COMMANDS = {
  "copy-link": (pressed) => copy(new URL(`#${workbench()?.fragment()}`, location.href).href, pressed),
  export: showExports,
  keys: showKeys,
  "open-file": chooseFile,
  present,
};

document.addEventListener("click", ({ target }) => {
  const pressed = target instanceof Element && target.closest("[data-command]");
  if (pressed instanceof HTMLElement) COMMANDS[pressed.dataset.command ?? ""](pressed);
});

document.addEventListener("keydown", (event) => {
  const figure = workbench();
  if (event.key === "?" && isFree(event)) showKeys();
  else if (event.key === "s" && (event.ctrlKey || event.metaKey) && figure) saveSheet(figure.sheet());
  else return;
  event.preventDefault();
});

resume();
unfoldForPrinting();
if (document.getElementById("workbench")) acceptDrops();
if (/^lectures\/[^/]+\//.test(location.pathname.slice(root.pathname.length))) {
  document.querySelector("main > header")?.append(button("Present", present, { class: "button present" }));
}
