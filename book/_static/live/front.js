// The front page's running experiment: first with one switch, and further down with all three.
"use strict";
{
  const { document, matchMedia, IntersectionObserver } = globalThis;
  const { requestAnimationFrame, cancelAnimationFrame } = globalThis;
  const { N, FINAL_TIME, WEBS, DISTRIBUTIONS, UNITS } = globalThis.liveModel;
  const { seeded, draw, Community, Tally } = globalThis.liveModel;
  const { WebPicture, CurvePicture } = globalThis.livePictures;

  const COMMUNITIES = 6000;
  const ENOUGH = 625; // Communities, to hold 100 extreme altruists.
  // In milliseconds. The work of one frame is kept short, so that the page always answers.
  const [WORK, DYING_BACK, AT_REST, REDRAW, CALM_REDRAW] = [9, 4500, 1500, 120, 1500];

  const count = (number) => Math.round(number).toLocaleString("en");
  const percent = (share) => `${Math.round(100 * share)}%`;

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
    random = seeded(Math.random() * 2 ** 32);
    calm = matchMedia("(prefers-reduced-motion: reduce)");
    runs = new Map(); // Kept for each choice, so that the reader can flip between them.
    earlier = null; // The last choice that had a curve, which stays behind the new one.
    isPaused = this.calm.matches;
    isInView = false;
    frame = 0; // The frame that has been asked for, if any.
    drawnAt = -Infinity;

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
      this.curve = new CurvePicture(form.querySelector(".rho"));

      form.addEventListener("submit", (event) => event.preventDefault());
      form.addEventListener("change", ({ target }) => {
        if (this.tally.communities >= ENOUGH) this.earlier = { tally: this.tally, name: this.name };
        if (target.name === "units") this.sort();
        else this.choose();
      });
      this.button.addEventListener("click", () => this.press());
      document.addEventListener("visibilitychange", () => this.update());
      this.calm.addEventListener("change", () => {
        this.isPaused ||= this.calm.matches;
        this.choose();
      });
      new IntersectionObserver((entries) => {
        this.isInView = entries.at(-1).isIntersecting;
        this.update();
      }).observe(form);
      this.choose();
    }

    get choice() {
      return [this.form.elements.web.value, this.form.elements.distribution.value];
    }

    get isDone() {
      return this.tally.communities >= COMMUNITIES && this.shown.t >= FINAL_TIME;
    }

    /** Take up the chosen web and distribution where they were left. */
    choose() {
      const key = this.choice.join();
      if (!this.runs.has(key)) {
        this.runs.set(key, new Map(Object.keys(UNITS).map((units) => [units, new Tally(units)])));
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
      this.update();
    }

    press() {
      if (this.isDone) {
        this.isPaused = false;
        this.runs.delete(this.choice.join());
        this.choose();
      } else {
        this.isPaused = !this.isPaused;
        this.update();
      }
    }

    fresh() {
      return new Community(draw(...this.choice, this.random));
    }

    showAnother() {
      this.shown = this.fresh();
      this.shownFor = 0;
      this.web.begin(this.shown, this.choice[0] === "row");
      this.animate(0);
    }

    /** Move the community on show, by a clock that quickens, or straight to its end. */
    animate(milliseconds) {
      this.shownFor += milliseconds;
      const part = this.calm.matches ? 1 : Math.min(this.shownFor / DYING_BACK, 1);
      this.web.show(this.shown.runTo(FINAL_TIME * part ** 3));
      const left = this.shown.alive.filter(Boolean).length;
      this.clock.textContent = `One community: ${left} of ${N} left at t = ${count(this.shown.t)}`;
    }

    /** Start or stop the frames, to suit the reader and what they can see. */
    update() {
      cancelAnimationFrame(this.frame);
      const isWanted = !this.isPaused && !this.isDone;
      if (isWanted && this.isInView && !document.hidden) {
        this.frame = requestAnimationFrame((now) => this.work(now, now));
      }
      this.button.textContent = isWanted ? "Pause" : this.isDone ? "Run again" : "Run";
      // A screen reader should speak the result when it stands still, and not before.
      this.result.setAttribute("aria-live", isWanted ? "off" : "polite");
      this.report();
    }

    /** Do one frame's share. @type {(now: number, before: number) => void} */
    work(now, before) {
      const deadline = performance.now() + WORK;
      while (this.tally.communities < COMMUNITIES && performance.now() < deadline) {
        const community = this.fresh().runTo(FINAL_TIME);
        for (const tally of this.tallies.values()) tally.add(community);
      }
      if (!this.calm.matches) this.animate(now - before);
      if (this.isDone) return this.update();
      if (this.shownFor > DYING_BACK + AT_REST) this.showAnother();
      if (now - this.drawnAt > (this.calm.matches ? CALM_REDRAW : REDRAW)) {
        this.drawnAt = now;
        this.report();
      }
      this.frame = requestAnimationFrame((next) => this.work(next, now));
    }

    report() {
      const { tally } = this;
      this.curve.show(tally, this.earlier?.tally);
      this.progress.textContent = `${count(tally.communities)} of ${
        count(COMMUNITIES)
      } communities`;
      let text = "Too few have finished to pick out the extreme altruists.";
      if (tally.communities >= ENOUGH) {
        const [[all], [, top]] = [tally.groups([]), tally.groups([99.5])];
        text = `Of the extreme altruists ${percent(top.rho)} survive, give or take ` +
          `${count(200 * top.error)} points, against ${percent(all.rho)} of all species.`;
      } else if (tally.communities === 0 && this.isPaused) {
        text = "Press Run to begin.";
      }
      if (text !== this.result.textContent) this.result.textContent = text;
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
    if (!figure) return;
    const first = emptyForm("The experiment");
    figure.prepend(first);
    new Experiment(first, ONE_SWITCH);
    figure.classList.add("is-live");

    const second = emptyForm("More switches");
    document.querySelector("#two-more-switches > p").after(second);
    new Experiment(second, ALL_SWITCHES);
  });
}
