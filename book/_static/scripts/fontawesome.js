// Takes the place of the theme's script of this name, which redraws the icons at a cost of 1.5 MB.
// The theme's font has them all. Only hiding them from screen readers is left to do.
"use strict";
for (const icon of globalThis.document.querySelectorAll(".fas, .fab, .fa-solid, .fa-brands")) {
  icon.setAttribute("aria-hidden", "true");
}
