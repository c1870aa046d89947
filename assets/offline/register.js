// `switchback build` adds this to each page, to start the worker that saves the course.

async function register() {
  // A figure that is embedded in another site is no reason to download a course.
  if (window.top !== window) return;
  // Browsers offer workers only over HTTPS or from this computer, and not where storage is forbidden.
  const workers = navigator.serviceWorker;
  await workers.register(new URL("worker.js", import.meta.url));
  await workers.ready;
  const note = document.createElement("p");
  note.textContent = "The whole course is saved in this browser, and works offline.";
  document.querySelector(".colophon")?.append(note);
}

// The page's own files come first. If there can be no worker, the site works as well online.
addEventListener("load", () => register().catch(() => {}));

export {};
