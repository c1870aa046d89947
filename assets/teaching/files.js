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
    return new TextDecoder(known ?? "utf-8", { fatal: !known }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/**
 * The sheet in a file. It throws a sentence for the user.
 * @param {File} file
 */
async function read(file) {
  // UTF-16 takes at most twice the room, so this much shows whether the limit is passed.
  const buffer = await file.slice(0, 2 * LONGEST + 4).arrayBuffer().catch(() => undefined);
  if (!buffer) throw new Error("could not be read. It may be a folder.");
  const text = decode(new Uint8Array(buffer)).replace(/\r\n?/g, "\n");
  if (/(?![\s\x85])\p{Cc}|^\{\\rtf|^%PDF/u.test(text)) {
    throw new Error("is not plain text. In a word processor, save the sheet as plain text.");
  }
  if (new Blob([text]).size > LONGEST) throw new Error(`is too long: the limit is ${LONGEST / 1000} kB.`);
  if (text.trim() === "") throw new Error("is empty.");
  return text;
}

/** @param {File[]} files */
async function open(files) {
  const refuse = (/** @type {string} */ why) => dialog("Not opened", "", make("p", { role: "alert" }, why));
  if (files.length > 1) return refuse(`These are ${files.length} files. Open one at a time.`);
  try {
    const [sheet, figure] = [await read(files[0]), workbench()];
    if (!figure) return refuse("The workbench is not running yet. Try again once it shows a picture.");
    document.querySelectorAll("dialog").forEach((box) => box.close());
    figure.open(sheet);
  } catch (error) {
    refuse(`${files[0].name} ${/** @type {Error} */ (error).message} Your work is as it was.`);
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
