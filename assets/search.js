// Search over the lectures and the method pages. It is apart from the app, so that it works on
// pages without one. The index is written by crates/course/src/search.rs, and fetched on first use.

/**
 * @typedef {{ path: string, title: string, passages: [string, string, string][] }} Page
 * @typedef {{ href: string, page: string, name: string, heading: string, text: string, folded: string[] }} Passage
 */

const MOST_RESULTS = 12;
/** Characters of a passage shown in all, and before the first match. */
const [EXCERPT, LEAD] = [150, 40];
/** What a word is worth in a passage's heading, in its page's title and in its text. */
const WEIGHTS = [8, 3, 1];

const root = document.body.dataset.root ?? "./";

/**
 * Lower case without accents or styles, and with -ize as -ise. Positions in the text are kept.
 * @param {string} text
 */
function fold(text) {
  const plain = (/** @type {string} */ sign) =>
    [...sign.normalize("NFKD").toLowerCase()][0].padEnd(sign.length).slice(0, sign.length);
  return text.replace(/[^ -@[-~]/gu, plain).replace(/iz(?=[aei])/g, "is");
}

/**
 * A pattern for each word of the query, which matches the start of a word. Plurals match singulars.
 * @param {string} query
 */
function patterns(query) {
  const words = fold(query).replace(/['’]s\b/g, "").match(/[\p{L}\p{N}]+/gu) ?? [];
  const stems = words.slice(0, 12).map((word) => word.replace(/(?<=...)s$/, ""));
  return stems.map((stem) => new RegExp(`(?<![\\p{L}\\p{N}])${stem}\\p{L}*`, "gu"));
}

/** @returns {Promise<Passage[]>} */
async function load() {
  const response = await fetch(`${root}search.json`);
  /** @type {Page[]} */
  const pages = await response.json();
  return pages.flatMap(({ path, title, passages }) =>
    passages.map(([id, heading, text]) => ({
      href: root + path + (id && `#${id}`),
      page: id ? title : path.startsWith("methods/") ? "Method" : "Lecture",
      name: id ? "" : path.split("/")[1],
      heading: heading.replace(/\.$/, ""),
      text,
      folded: [heading, id ? title : `${title} ${path.split("/")[1]}`, text].map(fold),
    })),
  );
}

/**
 * How well a passage answers; 0 unless it has every word.
 * @param {Passage} passage
 * @param {RegExp[]} words
 */
function score({ name, folded }, words) {
  const each = words.map((word) =>
    folded.reduce((sum, text, i) => sum + WEIGHTS[i] * Math.log1p(text.match(word)?.length ?? 0), 0),
  );
  // Many methods have Newton in their titles, and one is called by that name.
  if (name && name.match(words[0])?.[0] === name) each[0] += WEIGHTS[0];
  // Of two headings that match, the shorter is more nearly what was asked for.
  return each.includes(0) ? 0 : each.reduce((a, b) => a + b) + 1 / (1 + folded[0].length);
}

/**
 * @param {string} tag
 * @param {...(Node | string)} children Strings stay text.
 */
function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

/**
 * The stretch of a passage around its first match, with the matches marked.
 * @param {Passage} passage
 * @param {RegExp[]} words
 */
function excerpt({ text, folded }, words) {
  const any = new RegExp(words.map((word) => word.source).join("|"), "gu");
  const matches = [...folded[2].matchAll(any)];
  let at = text.lastIndexOf(" ", (matches[0]?.index ?? 0) - LEAD) + 1;
  const end = `${text} `.indexOf(" ", Math.min(at + EXCERPT, text.length));
  const shown = element("span", at > 0 ? "… " : "");
  for (const { index, 0: word } of matches.filter((match) => match.index < end)) {
    shown.append(text.slice(at, index), element("mark", text.slice(index, index + word.length)));
    at = index + word.length;
  }
  shown.append(text.slice(at, end), end < text.length ? " …" : "");
  return shown;
}

/**
 * The best passages, as options of a list.
 * @param {Passage[]} passages
 * @param {RegExp[]} words
 */
function results(passages, words) {
  const scored = passages.map((passage) => ({ passage, worth: score(passage, words) }));
  const best = scored.filter(({ worth }) => worth > 0).sort((a, b) => b.worth - a.worth);
  return best.slice(0, MOST_RESULTS).map(({ passage }, i) => {
    const [heading, page] = [element("strong", passage.heading), element("small", passage.page)];
    const link = element("a", heading, " ", page, " ", excerpt(passage, words));
    link.setAttribute("role", "option");
    return Object.assign(link, { href: passage.href, id: `_result-${i}`, tabIndex: -1 });
  });
}

/** @param {HTMLElement} box */
function wake(box) {
  const field = /** @type {HTMLInputElement} */ (box.querySelector("input"));
  const [list, status] = box.querySelectorAll("[role=listbox], [role=status]");
  /** @type {Promise<Passage[]> | undefined} */
  let index;
  /** @type {HTMLElement[]} */
  let options = [];
  let chosen = 0;

  /** @param {number} place */
  function choose(place) {
    chosen = (place + options.length) % options.length;
    options.forEach((option, i) => option.setAttribute("aria-selected", String(i === chosen)));
    field.setAttribute("aria-activedescendant", options[chosen]?.id ?? "");
    options[chosen]?.scrollIntoView({ block: "nearest" });
  }

  /**
   * @param {HTMLElement[]} found
   * @param {string} message
   */
  function show(found, message) {
    options = found;
    list.replaceChildren(...found);
    status.textContent = message;
    field.setAttribute("aria-expanded", String(found.length > 0));
    choose(0);
  }

  async function search() {
    const passages = await (index ??= load()).catch(() => (index = undefined));
    const words = patterns(field.value);
    if (words.length === 0 || document.activeElement !== field) return show([], "");
    if (!passages) return show([], "The index could not be fetched. Type to try again.");
    const found = results(passages, words);
    show(found, found.length > 0 ? "" : `Nothing matches “${field.value.trim()}”.`);
  }

  field.addEventListener("focus", search);
  field.addEventListener("input", search);
  field.addEventListener("blur", () => show([], ""));
  // Pressing on a result must not take the focus, which would close the list before the click.
  list.addEventListener("mousedown", (event) => event.preventDefault());
  list.addEventListener("click", () => setTimeout(() => field.blur()));
  field.addEventListener("keydown", async (event) => {
    if (event.isComposing) return;
    if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      event.preventDefault();
      choose(chosen + (event.key === "ArrowDown" ? 1 : -1));
    } else if (event.key === "Enter") {
      if (options.length === 0) await search();
      options[chosen]?.click();
    } else if (event.key === "Escape") {
      show([], "");
    }
  });
  document.addEventListener("keydown", (event) => {
    const typing = document.activeElement?.matches("input, textarea, select");
    if (event.key !== "/" || typing || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    field.select();
    field.focus();
  });
}

const box = document.querySelector(".search");
if (box instanceof HTMLElement) wake(box);

export {};
