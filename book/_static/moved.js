// Send a link to a section that has moved on to that section's present page.
"use strict";
{
  const { location } = globalThis;

  /** The present address of each former one, within its own folder. */
  const MOVED = {
    "your-ecosystem#food-web": "your-food-web.html#food-web",
    "your-ecosystem#a-food-web": "your-food-web.html#food-web",
    "your-ecosystem#fitted-model": "your-model.html#fitted-model",
    "your-ecosystem#a-fitted-lotka-volterra-model": "your-model.html#fitted-model",
    "your-ecosystem#own-units": "your-model.html#fitted-model",
    "your-ecosystem#a-lotka-volterra-model-in-its-own-units": "your-model.html#fitted-model",
    "your-ecosystem#start-from-a-lotka-volterra-model": "your-model.html#fitted-model",
    "your-ecosystem#fig-gut": "your-model.html#fig-gut",
    "your-ecosystem#fig-vano": "your-model.html#fig-vano",
    "your-ecosystem#win-rates": "your-win-rates.html#win-rates",
    "your-ecosystem#a-table-of-win-rates": "your-win-rates.html#win-rates",
    "your-ecosystem#fig-league": "your-win-rates.html#fig-league",
  };

  const forward = () => {
    const page = location.pathname.split("/").pop().replace(/\.html$/, "");
    const address = MOVED[page + location.hash];
    if (address) location.replace(address);
  };

  forward();
  globalThis.addEventListener("hashchange", forward);
}
