// Readies a page for paper, and puts it back afterwards.
"use strict";
{
  const { document } = globalThis;

  /**
   * Give a property another value until the printing is over.
   * @type {(owner: object, name: string, value: unknown) => void}
   */
  const setWhilePrinting = (owner, name, value) => {
    const before = owner[name];
    if (before === value) return;
    owner[name] = value;
    globalThis.addEventListener("afterprint", () => owner[name] = before, { once: true });
  };

  globalThis.addEventListener("beforeprint", () => {
    // Browsers leave out the dark background, but keep the pale colours meant for it.
    setWhilePrinting(document.documentElement.dataset, "theme", "light");
    // Nobody can open a fold on paper. Folded code is of another class, and is left out.
    for (const fold of document.querySelectorAll("details.sd-dropdown")) {
      setWhilePrinting(fold, "open", true);
    }
  });
}
