// Ways to measure a page from outside.

/** @typedef {import("@playwright/test").Page} Page */

/**
 * Resolves once whatever is pending has been painted.
 * @param {Page} page
 * @returns {Promise<unknown>}
 */
export function painted(page) {
  return page.evaluate(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done))));
}

/**
 * The median milliseconds of the main thread's processor time that an action costs, up to and including its frame.
 * @param {Page} page
 * @param {number} times
 * @param {(i: number) => Promise<unknown>} action
 * @returns {Promise<number>}
 */
export async function mainThreadCost(page, times, action) {
  const session = await page.context().newCDPSession(page);
  await session.send("Performance.enable", { timeDomain: "threadTicks" });
  const spent = async () => {
    const { metrics } = await session.send("Performance.getMetrics");
    return 1000 * (metrics.find(({ name }) => name === "TaskDuration")?.value ?? NaN);
  };
  const costs = [];
  for (let i = 0; i < times; i++) {
    const before = await spent();
    await action(i);
    await painted(page);
    costs.push((await spent()) - before);
  }
  await session.detach();
  return median(costs);
}

/**
 * @param {number[]} values
 * @returns {number}
 */
export function median(values) {
  return [...values].sort((a, b) => a - b)[Math.floor(values.length / 2)];
}

/**
 * The milliseconds of the longest task during an action; 0 if none reached the browser's threshold of 50.
 * @param {Page} page
 * @param {() => Promise<unknown>} action
 * @returns {Promise<number>}
 */
export async function longestTask(page, action) {
  const durations = await page.evaluateHandle(() => {
    const seen = [0];
    new PerformanceObserver((list) => seen.push(...list.getEntries().map((task) => task.duration))).observe({ type: "longtask" });
    return seen;
  });
  await action();
  await page.waitForTimeout(300);
  return Math.max(...(await durations.jsonValue()));
}

/**
 * Megabytes of WebAssembly memory and of JavaScript heap after a collection, and the count of DOM nodes.
 * @param {Page} page
 * @returns {Promise<string>}
 */
export async function memory(page) {
  const session = await page.context().newCDPSession(page);
  await session.send("HeapProfiler.collectGarbage");
  const { usedSize } = await session.send("Runtime.getHeapUsage");
  const { nodes } = await session.send("Memory.getDOMCounters");
  const linear = await page.evaluate(async () => {
    const bindings = await import(/** @type {HTMLLinkElement} */ (document.getElementById("app-bindings")).href);
    return /** @type {number} */ ((await bindings.default()).memory.buffer.byteLength);
  });
  await session.detach();
  return `${(linear / 1e6).toFixed(1)} MB WebAssembly, ${(usedSize / 1e6).toFixed(1)} MB JavaScript, ${nodes} nodes`;
}
