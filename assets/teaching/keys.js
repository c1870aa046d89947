// The list of keys that `?` opens. It names only those that work on this page.

import { dialog, make } from "./dom.js";

/** @type {[string, string, [string, string][]][]} A title, a selector that the page must match, and keys with their uses. */
const GROUPS = [
  ["Slides", "[data-presenting] .prose", [
    ["→ ← Space", "Through each step of a figure, then to the next slide"],
    ["Page_Down Page_Up", "The same, but a long run jumps from step 8 to its end"],
    ["↓ ↑", "Next and previous slide"],
    ["Home End", "First and last slide"],
  ]],
  ["Steps", "[data-presenting] #workbench", [
    ["→ ← Page_Down Page_Up", "Next and previous step"],
    ["Home End", "First and last step"],
    ["P", "Show or hide the panel"],
  ]],
  ["Presenting", "[data-presenting]", [
    ["E", "Edit the problem"],
    ["Q", "QR code for the students’ phones"],
    ["F", "Full screen"],
    ["Esc", "Stop presenting"],
  ]],
  ["The run", ":root:not([data-presenting]) :is(.live, .bench)", [
    ["→ ←", "Next and previous step"],
    ["Home End", "First and last step"],
  ]],
  ["With the focus on a plot or a point", ".live, .bench", [
    ["+ −", "Zoom"],
    ["Shift+arrows", "Pan, or move the point farther"],
    ["Arrows", "Move the point, or turn a surface"],
  ]],
  ["The sheet (⌘ for Ctrl on a Mac)", "#workbench", [
    ["Ctrl+Z Ctrl+Shift+Z", "Undo and redo"],
    ["Ctrl+S", "Save as a file"],
  ]],
  ["The course", ":root:not([data-presenting]) .search", [["/", "Search"]]],
  ["Help", ":root", [["?", "This list"]]],
];

export function showKeys() {
  const row = (/** @type {string[]} */ [keys, use]) => [
    make("dt", {}, ...keys.split(" ").map((key) => make("kbd", {}, key.replace("_", " ")))),
    make("dd", {}, use),
  ];
  const groups = GROUPS.filter(([, where]) => document.querySelector(where));
  dialog("Keys", "keys", ...groups.flatMap(([title, , rows]) => [
    make("h3", { class: "caption" }, title),
    make("dl", {}, ...rows.flatMap(row)),
  ]));
}
