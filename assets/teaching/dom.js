// Elements, dialogs, the clipboard and downloads.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} attributes
 * @param {...(Node | string)} children Strings stay text.
 */
export function make(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/**
 * @param {string} name
 * @param {(button: HTMLButtonElement) => unknown} press
 * @param {Record<string, string>} attributes
 */
export function button(name, press, attributes = {}) {
  const made = make("button", { type: "button", class: "button", ...attributes }, name);
  made.addEventListener("click", () => press(made));
  return made;
}

/**
 * A modal dialog that looks like the app's own. It leaves the page when it is closed.
 * @param {string} title
 * @param {string} kind Its class.
 * @param {...(Node | string)} content
 */
export function dialog(title, kind, ...content) {
  const close = button("×", () => box.close(), { class: "remove close", "aria-label": "Close" });
  const body = make("div", { class: "dialog-body" }, make("h2", {}, title), close, ...content);
  const box = make("dialog", { class: `sheet-dialog fitted ${kind}`, "aria-label": title }, body);
  box.addEventListener("close", () => box.remove());
  // Not on a click, which also ends a selection that is dragged out of a field.
  box.addEventListener("mousedown", ({ target }) => target === box && box.close());
  document.body.append(box);
  box.showModal();
  return box;
}

/**
 * Whether a key is the page's to act on: it is no shortcut, and not meant for a field or a dialog.
 * @param {KeyboardEvent} event
 */
export function isFree(event) {
  const isTaken = event.ctrlKey || event.metaKey || event.altKey || event.defaultPrevented;
  return !isTaken && !isTyping() && !document.querySelector("dialog[open]");
}

export const isTyping = () =>
  Boolean(document.activeElement?.matches("textarea, select, input:not([type=range], [type=checkbox], [type=radio])"));

/**
 * Copies text and says so on the button. Browsers refuse that on plain HTTP, where the user is shown the text.
 * @param {string} text
 * @param {HTMLElement} pressed
 */
export async function copy(text, pressed) {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    const field = make("textarea", { "aria-label": "Text to copy", readonly: "", rows: "5" }, text);
    dialog("Copy", "", make("p", {}, "This browser will not let the page copy. The text is selected: copy it from here."), field);
    field.focus();
    return field.select();
  }
  const name = pressed.textContent;
  if (name === "Copied") return;
  pressed.textContent = "Copied";
  setTimeout(() => (pressed.textContent = name), 1800);
}

/**
 * @param {string} name
 * @param {BlobPart} content
 */
export function download(name, content) {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
