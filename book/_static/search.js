// Fits Sphinx's search to this book: names as the chapters write them, and snippets of prose.
// deno-lint-ignore-file no-undef -- Sphinx declares Search and Scorer.
"use strict";
{
  const { document, DOMParser } = globalThis;

  // The chapters import `replicator` as `rp`, which the index of names knows nothing of.
  // A pasted call's arguments are dropped too.
  const ALIASED_NAME = /\brp\.(\w+(?:\.\w+)*)(?:\(.*\))?/gi;
  const ABOVE_ALL = 1000; // Sphinx's own scores reach 100.

  /**
   * Give a page's prose, from which Sphinx cuts the snippet under a search result.
   * @type {(html: string) => string}
   */
  const proseOf = (html) => {
    const page = new DOMParser().parseFromString(html, "text/html");
    const paragraphs = page.querySelectorAll("article.bd-article p:not(details p, table p)");
    for (const formula of page.querySelectorAll(".math")) {
      formula.textContent = formula.textContent.replace(/\\[()[\]]|[\\{}]/g, "");
    }
    return [...paragraphs].map((paragraph) => paragraph.textContent).join(" ");
  };

  /**
   * Make a search look for `rp.name` as for the bare name, with that name's own entry first.
   * @type {(search: (query: string) => void) => (query: string) => void}
   */
  const knowingTheAlias = (search) => (query) => {
    const asked = [...query.matchAll(ALIASED_NAME)].map(([, name]) => `replicator.${name}`);
    Scorer.score = ([, title, , , score]) => asked.includes(title) ? ABOVE_ALL : score;
    search(query.replace(ALIASED_NAME, "$1"));
  };

  // Sphinx's script comes later in the page, so this runs before its first search.
  document.addEventListener("DOMContentLoaded", () => {
    if (typeof Search === "undefined") return;
    Search.htmlToText = proseOf;
    Search.query = knowingTheAlias(Search.query);
  });
}
