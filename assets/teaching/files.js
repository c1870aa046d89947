// Saving and opening .sheet files.

import { dialog, download, make } from "./dom.js";
import { workbench } from "./figures.js";

/** Bytes of UTF-8 in a sheet, as in crates/formula/src/limits.rs. */
const LONGEST = 100_000;

/**
 * A name for a sheet's files, from the comment that it starts with.
 * @param {string} sheet
 */
export function stem(sheet) {
  const words = sheet.match(/^\s*#(.*)/)?.[1].toLowerCase().replace(/['’]/g, "").match(/[\p{L}\p{N}]+/gu);
  return words?.slice(0, 6).join("-").slice(0, 60) ?? "problem";
}

/** @param {string} sheet */
export const saveSheet = (sheet) => download(`${stem(sheet)}.sheet`, sheet);

/**
 * Decodes as the command does, in crates/cli/src/input.rs. A byte-order mark decides. Without one, zero
 * bytes betray UTF-16, and what is not UTF-8 is taken for the commonest Windows code page.
 * @param {Uint8Array} bytes
 */
function decode(bytes) {
  const marked = { "255,254": "utf-16le", "254,255": "utf-16be", "239,187": "utf-8" }[bytes.subarray(0, 2).join()];
  const [even, odd] = [0, 1].map((side) => bytes.filter((byte, i) => byte === 0 && i % 2 === side).length);
  const wide = odd > Math.max(even, bytes.length >> 3) ? "utf-16le" : even > bytes.length >> 3 ? "utf-16be" : undefined;
  const known = marked ?? wide;
  try {
    return { text: new TextDecoder(known ?? "utf-8", { fatal: !known }).decode(bytes), isGuess: false };
  } catch {
    return { text: new TextDecoder("windows-1252").decode(bytes), isGuess: true };
  }
}

/**
 * The sheet in a file. It throws a sentence for the user.
 * @param {File} file
 * @param {import("./figures.js").Figure} figure
 */
async function read(file, figure) {
  // UTF-16 takes at most twice the room, so this much shows whether the limit is passed.
  const buffer = await file.slice(0, 2 * LONGEST + 4).arrayBuffer().catch(() => undefined);
  if (!buffer) throw new Error("It could not be read, and may be a folder.");
  const bytes = new Uint8Array(buffer);
  const [{ text, isGuess }, foreign] = [decode(bytes), figure.foreign(bytes)];
  if (foreign || text.includes("\0")) throw new Error(foreign ?? "It is not plain text.");
  if (new Blob([text]).size > LONGEST) throw new Error(`It is too long: the limit is ${LONGEST / 1000} kB.`);
  if (text.trim() === "") throw new Error("It is empty.");
  return { sheet: text.replace(/\r\n?/g, "\n"), isGuess };
}

/** @param {File[]} files */
async function open(files) {
  const tell = (/** @type {string} */ title, /** @type {string} */ words) => dialog(title, "", make("p", { role: "alert" }, words));
  const [figure, { name }] = [workbench(), files[0]];
  if (files.length > 1) return tell("Not opened", `These are ${files.length} files. Open one at a time.`);
  if (!figure) return tell("Not opened", "The workbench is not running. Try again once it shows a picture.");
  const opened = await read(files[0], figure).catch((/** @type {Error} */ error) => error);
  if (opened instanceof Error) return tell("Not opened", `${name} was not opened, and your work is as it was. ${opened.message}`);
  document.querySelectorAll("dialog").forEach((box) => box.close());
  figure.open(opened.sheet);
  // The guess can mislead without any error: the π of Mac Roman is ¹ there.
  if (opened.isGuess) {
    tell("Check the signs", `${name} is not in UTF-8, and was read as Windows-1252. If it has signs such as π or ≤, or other alphabets, save it as UTF-8.`);
  }
}

export function chooseFile() {
  // It names no types, since iOS greys out a file whose ending it does not know.
  const chooser = make("input", { type: "file" });
  chooser.addEventListener("change", () => chooser.files?.length && open([...chooser.files]));
  chooser.click();
}

export function acceptDrops() {
  const { classList } = document.body;
  document.addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    classList.add("dropping");
  });
  document.addEventListener("dragleave", () => classList.remove("dropping"));
  document.addEventListener("drop", (event) => {
    classList.remove("dropping");
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    open([...event.dataTransfer.files]);
  });
}
