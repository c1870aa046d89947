// Keeps the text from moving when a figure or an exercise wakes in the reader's sight.
//
// The style sheet gives each about the room that it will need. One that wakes in sight is held to
// that height, until it has scrolled away or the reader turns to it.

const SLEEPERS = ".live[data-sheet], [data-exercise]";

/** @type {WeakMap<Element, number>} */
const asleep = new WeakMap();

const sizes = new ResizeObserver((entries) => {
  for (const { target, borderBoxSize } of entries) asleep.set(target, borderBoxSize[0].blockSize);
});

/**
 * @param {HTMLElement} part
 * @param {number} height
 */
function hold(part, height) {
  // A figure can spare its last line for now, but an exercise ends in its buttons.
  const limit = part.matches(".live") ? "height" : "minHeight";
  part.style[limit] = `${height}px`;
  const held = new AbortController();
  const sight = new IntersectionObserver((entries) => {
    if (!entries.at(-1)?.isIntersecting) release();
  });
  const width = innerWidth;
  function release() {
    part.style[limit] = "";
    sight.disconnect();
    held.abort();
  }
  sight.observe(part);
  const { signal } = held;
  // Not on `pointerdown`, which a finger also sends as it begins to scroll.
  for (const kind of ["focusin", "pointerup", "phrase"]) part.addEventListener(kind, release, { signal });
  addEventListener("resize", () => innerWidth !== width && release(), { signal });
  addEventListener("beforeprint", release, { signal });
}

for (const part of /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll(SLEEPERS))) {
  sizes.observe(part);
  const waking = new MutationObserver(() => {
    if (!part.matches(".awake, [data-awake]")) return;
    waking.disconnect();
    sizes.unobserve(part);
    const height = asleep.get(part);
    if (height) hold(part, height);
  });
  waking.observe(part, { attributeFilter: ["class", "data-awake"] });
}

export {};
