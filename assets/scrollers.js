// Makes a tab stop of each formula, table or panel that is too large for its box, so that the arrow
// keys can scroll it. Safari does not do this by itself, and only the layout knows which they are.

const MAY_SCROLL = `.prose :is(.display, pre, table, :is(p, ul, ol):has(.inline)),
  .reading, .step-details dd, .tableau, .figure-side`;
/** Milliseconds from a change to the next look, which one look then serves. */
const DELAY = 300;

let isDue = false;

function mark() {
  isDue = false;
  const boxes = [...document.querySelectorAll(MAY_SCROLL)];
  // All are measured before any is changed, so that the page is laid out once.
  const scrolls = boxes.map((box) => {
    const [across, down] = [box.scrollWidth > box.clientWidth, box.scrollHeight > box.clientHeight];
    if (!across && !down) return false;
    const { overflowX, overflowY } = getComputedStyle(box);
    return (across && overflowX === "auto") || (down && overflowY === "auto");
  });
  boxes.forEach((box, i) => {
    if (scrolls[i]) box.setAttribute("tabindex", "0");
    else box.removeAttribute("tabindex");
  });
}

function markSoon() {
  if (!isDue) setTimeout(mark, DELAY);
  isDue = true;
}

new MutationObserver(markSoon).observe(document.body, { subtree: true, childList: true, attributeFilter: ["open"] });
addEventListener("resize", markSoon);
document.fonts.addEventListener("loadingdone", markSoon);
markSoon();

export {};
