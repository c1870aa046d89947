// The `test` that every spec uses. It fails on a console error, an uncaught exception, a failed
// request, or a request for anything outside the site.
//
// Addresses are relative to the site's root and have no leading slash: page.goto("lab/").

import { test as base, expect } from "@playwright/test";

export const test = base.extend({
  faults: [
    async ({ context, baseURL }, use) => {
      const faults = [];
      context.on("console", (message) => {
        if (message.type() === "error") faults.push(`console: ${message.text()}`);
      });
      context.on("weberror", (error) => faults.push(`exception: ${error.error().stack}`));
      context.on("response", (response) => {
        if (response.status() >= 400) faults.push(`${response.status()}: ${response.url()}`);
      });
      context.on("requestfailed", (request) => {
        // Leaving a page cancels what it was still loading, and scripts may be switched off.
        const { errorText } = request.failure();
        if (!["net::ERR_ABORTED", "csp"].includes(errorText)) {
          faults.push(`${errorText}: ${request.url()}`);
        }
      });
      await context.route(
        (url) => !url.href.startsWith(baseURL),
        (route) => {
          faults.push(`outside the site: ${route.request().url()}`);
          return route.abort();
        },
      );
      await use(faults);
      expect(faults).toEqual([]);
    },
    { auto: true },
  ],
});

export { expect };
