// Keeps the keyboard's place on a button of the header once it has been pressed.
"use strict";
{
  const { document, HTMLElement } = globalThis;

  /**
   * The theme blurs a pressed button to be rid of its tooltip. Allow that only after a click.
   * @param {HTMLElement} button
   */
  const keepKeyboardFocus = (button) => {
    button.blur = () => {
      if (!button.matches(":focus-visible")) HTMLElement.prototype.blur.call(button);
    };
  };

  document.addEventListener("DOMContentLoaded", () => {
    document.querySelectorAll(".bd-header-article button").forEach(keepKeyboardFocus);
  });
}
