// What the style sheet cannot do alone: fit tables and equations, and follow the reader.
"use strict";
{
  const { document, ResizeObserver } = globalThis;

  const overflows = (box) => box.scrollWidth > box.clientWidth + 1;

  /** If the columns do not fit, turn the headings of numbers, or else make each row a list. */
  const fitTable = (table) => {
    const headings = [...table.querySelectorAll("thead th")].map((cell) => cell.textContent.trim());
    for (const cell of table.querySelectorAll("td")) {
      cell.dataset.heading = headings[cell.cellIndex] ?? "";
    }
    let fittedTo = 0;
    const fit = () => {
      const room = table.parentElement.clientWidth;
      if (room === fittedTo) return;
      fittedTo = room;
      const isTooWide = () => table.scrollWidth > room + 1;
      table.classList.remove("tight", "stacked");
      if (isTooWide() && table.querySelector("td.text-right")) table.classList.add("tight");
      if (isTooWide()) {
        table.classList.remove("tight");
        table.classList.add("stacked");
      }
    };
    new ResizeObserver(fit).observe(table.parentElement);
  };

  /** Say so when an equation runs past the edge of the screen. */
  const watchEquation = (equation) => {
    const check = () => {
      const boxes = [equation, ...equation.querySelectorAll("mjx-container")];
      equation.classList.toggle("scrolls", boxes.some(overflows));
    };
    new ResizeObserver(check).observe(equation);
    globalThis.addEventListener("load", () => globalThis.MathJax?.startup?.promise.then(check));
  };

  /** Keep the punctuation after a formula on the formula's line. */
  const bindPunctuation = (formula) => {
    const next = formula.nextSibling;
    if (next?.nodeName !== "#text" || !/^[.,;:?)]/.test(next.data)) return;
    const unbroken = document.createElement("span");
    unbroken.className = "unbroken";
    next.splitText(1);
    formula.replaceWith(unbroken);
    unbroken.append(formula, next);
  };

  /** Shade the right edge of code that runs past it. */
  const watchCode = (code) => {
    new ResizeObserver(() => code.classList.toggle("scrolls", overflows(code))).observe(code);
  };

  /** Bring this page's entry to the middle of the sidebar, without moving the page itself. */
  const showCurrentPage = () => {
    const sidebar = document.querySelector(".bd-sidebar-primary");
    const entry = sidebar?.querySelector("a.current");
    if (!entry) return;
    const below = entry.getBoundingClientRect().top - sidebar.getBoundingClientRect().top;
    sidebar.scrollTop += below - sidebar.clientHeight / 2;
  };

  document.addEventListener("DOMContentLoaded", () => {
    document.querySelectorAll("article table").forEach(fitTable);
    document.querySelectorAll("article div.math").forEach(watchEquation);
    document.querySelectorAll("article span.math").forEach(bindPunctuation);
    document.querySelectorAll("article .highlight pre").forEach(watchCode);
  });
  globalThis.addEventListener("load", showCurrentPage);
}
