// Send a link to a section that has moved on to that section's present page.
"use strict";
{
  const { location } = globalThis;

  /** The present address of each former one, as seen from its own page. */
  const MOVED = {
    "index#if-you-have-an-hour": "#short-route",
    "competitors#attitude-law": "../appendices/exact-laws.html#attitude-law",
    "competitors#who-has-which-attitude": "../appendices/exact-laws.html#attitude-law",
    "competitors#equation-eq-density": "../appendices/exact-laws.html#equation-eq-density",
    "competitors#fig-density": "../appendices/exact-laws.html#fig-density",
    "competitors#fig-tree-count": "../appendices/thousands.html#tree-count",
    "competitors#scoring": "summary.html#scoring",
    "competitors#one-way-links-a-tree": "#tree",
    "competitors#two-way-links-counting-strangers": "#room",
    "helpers#trying-the-rule": "#the-rule-gives-the-curves",
    "full#places-to-rest": "../appendices/exact-laws.html#stable-pairs",
    "full#equation-eq-pairs": "../appendices/exact-laws.html#equation-eq-pairs",
    "full#fig-hull": "../appendices/exact-laws.html#fig-hull",
    "full#fig-pairs": "../appendices/exact-laws.html#fig-pairs",
    "full#do-they-get-there": "#restless",
    "full#where-it-breaks-down": "#fig-endless",
    "handicaps#handicaps": "#handicap",
    "handicaps#from-handicaps-to-a-curve": "#equation-eq-handicaps",
    "handicaps#the-paper-s-seven-figures": "#fig-course-competitors",
    "handicaps#settings-that-we-had-not-seen": "../appendices/timing.html#unseen",
    "handicaps#fig-course-unseen": "../appendices/timing.html#fig-course-unseen",
    "handicaps#large-and-dense": "../appendices/timing.html#large-and-dense",
    "handicaps#where-it-fails": "../appendices/timing.html#large-and-dense",
    "handicaps#fig-course-large": "../appendices/timing.html#large-and-dense",
    "handicaps#onset": "../appendices/timing.html#onset",
    "handicaps#when-a-full-matrix-begins-to-fall":
      "../appendices/timing.html#when-a-full-matrix-begins-to-fall",
    "handicaps#equation-eq-onset": "../appendices/timing.html#equation-eq-onset",
    "handicaps#fig-onset": "../appendices/timing.html#fig-onset",
    "summary#what-is-still-open": "#overcount",
    "webs#change-one-species": "#intervention",
    "webs#the-same-runs-in-two-units": "#two-units",
    "webs#is-that-the-whole-story": "#calculation",
    "webs#fig-conditions": "../appendices/peaks.html#fig-conditions",
    "serengeti#g-in-two-units": "#food-web-units",
    "serengeti#what-foretells-survival": "#auc",
    "serengeti#efficiency-and-upkeep": "#how-far-it-carries",
    "conclusion#fig-four-outcomes": "#fig-conclusion",
    "conclusion#and-be-lucky": "#the-paper-s-conclusions",
    "conclusion#what-stands": "#the-paper-s-conclusions",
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
