// A lecture as slides. Nothing is copied or moved: a slide is the few children of the page that are left in sight.

import { figures } from "./figures.js";

const STARTS_SLIDE = "header, h2, h3, .figure, .equation, .block:not(.remark)";
/** The steps of a long run that a clicker goes through before it jumps to the end. */
const CLICKED_STEPS = 8;
/** Sizes of type in pixels before magnification. A slide takes the largest that fits. */
const SIZES = [22, 21, 20, 19, 18, 17, 16, 15];

/**
 * The elements that follow one, for as long as they match.
 * @param {Element} element
 * @param {string} selector
 * @returns {Element[]}
 */
function following({ nextElementSibling: next }, selector) {
  return next?.matches(selector) ? [next, ...following(next, selector)] : [];
}

/**
 * What goes on a slide with its subject.
 * @param {Element} subject
 */
function company(subject) {
  if (subject.matches(".block")) return following(subject, ".proof");
  if (subject.matches(".equation")) {
    // An equation is part of a sentence, which may go on after it.
    const [before, after] = [subject.previousElementSibling, following(subject, "p")[0]];
    const lead = before?.matches("p") ? [before] : [];
    return /^\p{Ll}/u.test(after?.textContent ?? "") ? [...lead, after] : lead;
  }
  // A section of one paragraph or list, such as a summary, is shown under its heading.
  const text = following(subject, `:not(${STARTS_SLIDE}, .neighbours)`);
  const isAll = !text.at(-1)?.nextElementSibling?.matches(".figure, .equation, .block");
  return subject.matches("h2, h3") && isAll && text.length <= 2 ? text : [];
}

export class Slides {
  /**
   * @param {HTMLElement} page
   * @param {(section: string, place: string) => void} tell Is told where the lecture has come to.
   */
  constructor(page, tell) {
    this.page = page;
    this.tell = tell;
    this.subjects = [...page.children].filter((child) => child.matches(STARTS_SLIDE));
    const target = document.getElementById(location.hash.slice(1));
    this.at = Math.max(0, this.subjects.findIndex((subject) => subject.contains(target)));
  }

  get subject() {
    return this.subjects[this.at];
  }

  get figure() {
    return figures.get(this.subject.querySelector(".live"));
  }

  /** @param {number} place */
  show(place) {
    this.clear();
    this.at = Math.min(Math.max(place, 0), this.subjects.length - 1);
    for (const part of [this.subject, ...company(this.subject)]) part.classList.add("on-slide");
    if (this.subject.matches(".figure")) this.subject.classList.add("fills");
    this.page.scrollTop = 0;
    this.fit();
    // A reload, or a second press of Present, comes back to this slide.
    history.replaceState(history.state, "", this.subject.id ? `#${this.subject.id}` : location.pathname);
    const headings = this.subjects.slice(0, this.at + 1).filter((subject) => subject.matches("header, h2"));
    const heading = headings.at(-1);
    this.tell((heading?.querySelector("h1") ?? heading)?.textContent ?? "", `${this.at + 1} / ${this.subjects.length}`);
  }

  fit() {
    const { page } = this;
    const formulas = [...page.querySelectorAll(".on-slide .display")];
    SIZES.some((size) => {
      page.style.fontSize = `${size}px`;
      return page.scrollHeight <= page.clientHeight + 1 && formulas.every((box) => box.scrollWidth <= box.clientWidth + 1);
    });
  }

  clear() {
    for (const part of this.page.children) part.classList.remove("on-slide", "fills");
    this.page.style.fontSize = "";
  }

  /**
   * Scrolls a slide that is too tall, and after that turns it.
   * @param {1 | -1} way
   */
  turn(way) {
    const { page } = this;
    const left = way > 0 ? page.scrollHeight - page.clientHeight - page.scrollTop : page.scrollTop;
    if (left > 20) page.scrollBy(0, way * 0.8 * page.clientHeight);
    else this.show(this.at + way);
  }

  /**
   * A figure comes with its whole run. Then its steps follow from the start, and then the next slide.
   * @param {1 | -1} way
   * @param {boolean} isClicker A clicker has no key to leave a long run with.
   */
  advance(way, isClicker) {
    const { figure } = this;
    const [step, last] = [figure?.step() ?? -1, figure?.last() ?? 0];
    let next = step + way;
    if (!figure || last === 0 || next < -1 || next > last) return this.turn(way);
    if (isClicker && next > CLICKED_STEPS) next = way > 0 ? last : CLICKED_STEPS;
    figure.go(next < 0 ? undefined : next);
  }
}
