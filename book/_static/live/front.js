// The front page's running experiment: first with one switch, and further down with all three.
"use strict";
{
  const { document } = globalThis;
  const { DISTRIBUTIONS, seeded, newSeed, draw, Community, Tally } = globalThis.liveModel;
  const { count, percent } = globalThis.liveModel;
  const { calm, say, Frames, WebPicture, RankPicture } = globalThis.livePage;

  const N = 32;
  const FINAL_TIME = 2000;
  const COMMUNITIES = 6000;
  const ENOUGH = 625; // Communities, to hold 100 extreme altruists.
  const [DYING_BACK, AT_REST] = [4500, 1500]; // In milliseconds, for the web on show.

  const ROW = { kind: "Banded", n: N, k: 7, interval: [-1.5, -0.5] };
  const LINKS_IN_A_ROW = 180;

  /** @type {Record<string, Family>} */
  const WEBS = {
    row: ROW,
    ring: { ...ROW, periodic: true },
    "two-way": { ...ROW, kind: "RandomWeb" },
    "one-way": { ...ROW, kind: "Sparse", p: LINKS_IN_A_ROW / (N * (N - 1)) },
  };

  /**
   * Ways of counting the species, each with the G that it gives them.
   * @type {Record<string, (community: Community) => number[]>}
   */
  const UNITS = {
    "the paper's": ({ G }) => G,
    own: ({ A, G }) => G.map((attitude, j) => attitude / -A[j][j]),
  };

  /** @type {(name: string, legend: string, choices: string[]) => string} */
  const radios = (name, legend, choices) => {
    if (choices.length === 1) return `<input type="hidden" name="${name}" value="${choices[0]}">`;
    const buttons = choices.map((value, place) =>
      `<label><input type="radio" name="${name}" value="${value}" ${place ? "" : "checked"}>
      ${value}</label>`
    );
    return `<fieldset><legend>${legend}</legend>${buttons.join("")}</fieldset>`;
  };

  /**
   * What a form asks the reader to do, and the choices that it gives them.
   * @typedef {{task: string, webs: string[], distributions: string[], units: string[]}} Offer
   */

  /** @type {Offer} */
  const ONE_SWITCH = {
    task: "They stand in a row, and harm their neighbours. Wait for the peak at the far right. " +
      "Then close the row into a <b>ring</b>.",
    webs: ["row", "ring"],
    distributions: ["uniform"],
    units: ["the paper's"],
  };

  /** @type {Offer} */
  const ALL_SWITCHES = {
    task: "Choose <b>normal</b>, and let the curve settle. Then choose <b>own</b> units.",
    webs: Object.keys(WEBS),
    distributions: Object.keys(DISTRIBUTIONS),
    units: Object.keys(UNITS),
  };

  class Experiment {
    random = seeded(newSeed(Math.random));
    runs = new Map(); // Kept for each choice, so that the reader can flip between them.
    earlier = null; // The last choice that had a curve, which stays behind the new one.
    isPaused = calm.matches;

    /**
     * @param {HTMLFormElement} form An empty form, already on the page.
     * @param {Offer} offer
     */
    constructor(form, { task, webs, distributions, units }) {
      form.innerHTML = `
        <div class="controls">
          <span class="task">${task}</span>
          ${radios("web", "Web", webs)}
          ${radios("distribution", "Self-limitation", distributions)}
          ${radios("units", "Units of G", units)}
          <button type="button"></button>
        </div>
        <div class="panels">
          <div class="rho"><p></p></div>
          <div class="web"><p></p></div>
        </div>
        <p class="legend"></p>
        <p class="result" aria-atomic="true"></p>`;
      this.form = form;
      this.hasOneSwitch = distributions.length === 1;
      this.button = form.querySelector("button");
      [this.progress, this.clock, this.legend, this.result] = form.querySelectorAll("p");
      this.web = new WebPicture(form.querySelector(".web"));
      this.curve = new RankPicture(form.querySelector(".rho"));
      this.frames = new Frames(this, form);

      form.addEventListener("submit", (event) => event.preventDefault());
      form.addEventListener("change", ({ target }) => {
        if (this.finished >= ENOUGH) this.earlier = { points: this.curve.points, name: this.name };
        if (target.name === "units") this.sort();
        else this.choose();
      });
      this.button.addEventListener("click", () => this.press());
      calm.addEventListener("change", () => {
        this.isPaused ||= calm.matches;
        this.choose();
      });
      this.choose();
    }

    get choice() {
      return [this.form.elements.web.value, this.form.elements.distribution.value];
    }

    get finished() {
      return this.tally.communities.length;
    }

    get isDone() {
      return this.finished >= COMMUNITIES && this.shown.t >= FINAL_TIME;
    }

    /** Take up the chosen web and distribution where they were left. */
    choose() {
      const key = this.choice.join();
      if (!this.runs.has(key)) {
        this.runs.set(key, new Map(Object.keys(UNITS).map((units) => [units, new Tally()])));
      }
      this.tallies = this.runs.get(key);
      this.showAnother();
      this.sort();
    }

    /** Show the same runs in the chosen units. */
    sort() {
      const units = this.form.elements.units.value;
      this.tally = this.tallies.get(units);
      this.name = this.hasOneSwitch ? this.choice[0] : `${this.choice.join(", ")}, ${units} units`;
      const isCompared = this.earlier && this.earlier.name !== this.name;
      if (!isCompared) this.earlier = null;
      this.legend.textContent = isCompared ? `Dashed, your last choice: ${this.earlier.name}` : "";
      this.frames.update();
    }

    press() {
      if (this.isDone) {
        this.isPaused = false;
        this.runs.delete(this.choice.join());
        this.choose();
      } else {
        this.isPaused = !this.isPaused;
        this.frames.update();
      }
    }

    fresh() {
      const [web, diagonal] = this.choice;
      return new Community(draw({ ...WEBS[web], diagonal }, this.random));
    }

    showAnother() {
      this.shown = this.fresh();
      this.shownFor = 0;
      this.web.begin(this.shown, this.choice[0] === "row");
      this.animate(0);
    }

    /**
     * Move the community on show, by a clock that quickens, or straight to its end.
     * @param {number} milliseconds
     */
    animate(milliseconds) {
      this.shownFor += milliseconds;
      if (this.shownFor > DYING_BACK + AT_REST && this.finished < COMMUNITIES) {
        return this.showAnother();
      }
      const part = calm.matches ? 1 : Math.min(this.shownFor / DYING_BACK, 1);
      this.web.show(this.shown.runTo(FINAL_TIME * part ** 3));
      const left = this.shown.alive.filter(Boolean).length;
      this.clock.textContent = `One community: ${left} of ${N} left at t = ${count(this.shown.t)}`;
    }

    /** Run one more community, if any is left to run. */
    work() {
      if (this.finished >= COMMUNITIES) return false;
      const community = this.fresh().runTo(FINAL_TIME);
      const { alive } = community;
      for (const [units, tally] of this.tallies) tally.add(UNITS[units](community), alive);
      return true;
    }

    report() {
      const { tally, finished } = this;
      say(this.button, this.frames.isWanted ? "Pause" : this.isDone ? "Run again" : "Run");
      this.curve.show(tally, this.earlier?.points);
      this.progress.textContent = `${count(finished)} of ${count(COMMUNITIES)} communities`;
      let text = "Too few have finished to pick out the extreme altruists.";
      if (finished >= ENOUGH) {
        const top = this.curve.points.at(-1);
        const average = percent(this.curve.average);
        text = `Of the extreme altruists ${percent(top.y)} survive, give or take ` +
          `${count(200 * top.error)} points, against ${average} of all species.`;
      } else if (finished === 0 && this.isPaused) {
        text = "Press Run to begin.";
      }
      say(this.result, text);
    }
  }

  /** @type {(name: string) => HTMLFormElement} */
  const emptyForm = (name) => {
    const form = document.createElement("form");
    form.className = "live";
    form.autocomplete = "off"; // Or a reload may restore the buttons, and not the choice.
    form.setAttribute("aria-label", name);
    return form;
  };

  document.addEventListener("DOMContentLoaded", () => {
    const figure = document.querySelector("figure#fig-live");
    const first = emptyForm("The experiment");
    figure.prepend(first);
    new Experiment(first, ONE_SWITCH);
    figure.classList.add("is-live");

    const second = emptyForm("More switches");
    document.querySelector("#two-more-switches > p").after(second);
    new Experiment(second, ALL_SWITCHES);
  });

  globalThis.liveFront = { FINAL_TIME, WEBS, UNITS }; // For the tests.
}
