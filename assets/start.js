// Starts the app, or says why it cannot. It is a file of its own because the pages allow no inline script.

const NO_WEBASSEMBLY = "This browser has WebAssembly turned off, or needs updating.";
const NOT_LOADED = "Part of this page could not be loaded. Check your connection, then reload it.";

/**
 * The address of one of the app's files, whose hashed names only the page knows.
 * @param {string} id
 * @returns {string}
 */
function address(id) {
  return /** @type {HTMLLinkElement} */ (document.getElementById(id)).href;
}

/** @param {string} cause */
function giveUp(cause) {
  // The style sheet then lays the page out as it does without scripts.
  document.documentElement.classList.add("no-app");
  const waiting = document.querySelector(".waiting");
  const notice = document.createElement("p");
  notice.setAttribute("role", "alert");
  if (waiting) {
    notice.className = "waiting";
    notice.textContent = `The app cannot start. ${cause} The lectures can still be read.`;
    waiting.replaceWith(notice);
  } else {
    notice.className = "notice";
    notice.textContent = `Figures stay still, and answers are not checked. ${cause}`;
    document.body.prepend(notice);
  }
}

if (typeof WebAssembly === "undefined") {
  giveUp(NO_WEBASSEMBLY);
} else {
  try {
    /** @type {{ default: (options: { module_or_path: string }) => Promise<unknown> }} */
    const bindings = await import(address("app-bindings"));
    await bindings.default({ module_or_path: address("app-wasm") });
  } catch (error) {
    // This is a panic, which the app reports itself.
    if (error instanceof WebAssembly.RuntimeError) throw error;
    giveUp(error instanceof WebAssembly.CompileError ? NO_WEBASSEMBLY : NOT_LOADED);
  }
}

export {};
