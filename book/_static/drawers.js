// On a narrow screen each sidebar is a drawer over the page. Closes it when a link is followed.
"use strict";
{
  const { document, location } = globalThis;

  /** @param {HTMLDialogElement} drawer */
  const closeOnLinks = (drawer) => {
    drawer.addEventListener("click", (event) => {
      const link = event.target.closest("a[href]");
      const isForAnotherTab = event.ctrlKey || event.metaKey || event.shiftKey || event.altKey;
      if (!link || isForAnotherTab) return;
      // Closing sends the focus back to the header, so the link must be followed after that.
      event.preventDefault();
      drawer.addEventListener("close", () => location.assign(link.href), { once: true });
      drawer.close();
    });
  };

  document.addEventListener("DOMContentLoaded", () => {
    document.querySelectorAll("dialog[id$=-sidebar-modal]").forEach(closeOnLinks);
  });
}
