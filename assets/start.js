// Starts the app. It is a file of its own because the pages allow no inline script.

/**
 * The address of one of the app's files, whose hashed names only the page knows.
 * @param {string} id
 * @returns {string}
 */
function address(id) {
  return /** @type {HTMLLinkElement} */ (document.getElementById(id)).href;
}

/** @type {{ default: (options: { module_or_path: string }) => Promise<unknown> }} */
const bindings = await import(address("app-bindings"));
await bindings.default({ module_or_path: address("app-wasm") });

export {};
