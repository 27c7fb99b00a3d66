// The controls under each of Figures 2 to 10, which rerun it in the reader's browser.
"use strict";
{
  const { document, Blob, URL, ResizeObserver } = globalThis;
  const { GOALS, CHOICES, Rerun, newSeed, count, summary, asCsv } = globalThis.liveModel;
  const { say, addMarker, addingForm, Frames, PanelPicture } = globalThis.livePage;

  /** For a reader's own curves. The book's figures use none of them. @type {Look[]} */
  const SPARE_LOOKS = [
    { colour: "#b8860b", marker: ">", isHollow: false },
    { colour: "#7b52c7", marker: "<", isHollow: false },
    { colour: "#1e9bd7", marker: ">", isHollow: true },
    { colour: "#8c564b", marker: "<", isHollow: true },
  ];

  /** @type {(number: string) => string} */
  const markup = (number) => `
    <div class="controls">
      <button type="button" class="start">Rerun Figure ${number}</button>
      <span class="hint">with fresh random communities, here in your browser</span>
      <button type="button" class="pause" hidden></button>
    </div>
    <div class="outcome" hidden>
      <p class="result" aria-atomic="true"></p>
      <ul class="key"></ul>
      <div class="panels"></div>
      <p class="legend">Solid lines are the book's. Points are yours, ± two standard errors.</p>
      <p class="invitation">Try a curve of your own:</p>
      <div class="controls">
        <button type="button" class="save">Download your values</button>
        <a href="guide/rerun.html#in-your-browser">How it is done</a>
      </div>
    </div>`;

  class Figure {
    /** The one figure that may run. @type {Figure | undefined} */
    static active;
    isPaused = true;
    /** The reader's curves, which are run again with the rest. @type {Curve[]} */
    added = [];

    /**
     * @param {HTMLElement} box An empty one, already on the page.
     * @param {string} number
     * @param {Panel[]} panels The book's.
     */
    constructor(box, number, panels) {
      box.innerHTML = markup(number);
      this.box = box;
      this.number = number;
      this.panels = panels;
      this.part(".start").addEventListener("click", () => this.start());
      this.part(".pause").addEventListener("click", () => this.press());
      this.part(".save").addEventListener("click", () => this.save());
    }

    /** @type {(selector: string) => HTMLElement} */
    part(selector) {
      return this.box.querySelector(selector);
    }

    /** Make the pictures and the forms, which nobody needs before the first run. */
    open() {
      this.box.classList.add("is-open");
      this.part(".outcome").hidden = false;
      this.pictures = this.panels.map((panel) => new PanelPicture(this.part(".panels"), panel));
      const forms = CHOICES[this.number].map((one) => addingForm(one, (curve) => this.add(curve)));
      this.part(".invitation").after(...forms);
      this.frames = new Frames(this, this.box);
      // At once, the pictures' new height would call the observer again, which is an error.
      const redraw = () => globalThis.requestAnimationFrame(() => this.report());
      new ResizeObserver(redraw).observe(this.part(".legend"));
    }

    start() {
      if (!this.frames) this.open();
      this.rerun = new Rerun(this.panels, newSeed(Math.random));
      for (const curve of this.added) this.rerun.add(curve);
      this.part(".hint").textContent = `Seed ${this.rerun.seed}`;
      this.listCurves();
      this.resume();
      this.box.scrollIntoView({ block: "nearest" });
    }

    resume() {
      if (Figure.active !== this) Figure.active?.pause();
      Figure.active = this;
      this.isPaused = false;
      this.frames.update();
    }

    pause() {
      this.isPaused = true;
      this.frames.update();
    }

    press() {
      if (this.frames.isWanted) return this.pause();
      if (this.isDone) this.rerun.goal = GOALS.last;
      this.resume();
    }

    /** Add a reader's curve, or say why not. @type {(curve: Curve) => string} */
    add(curve) {
      if (this.rerun.has(curve.families[0])) return "That curve is already drawn.";
      const look = SPARE_LOOKS.find((spare) => this.added.every(({ look }) => look !== spare));
      if (!look) return `There is room for ${SPARE_LOOKS.length} of your own. Remove one first.`;
      this.added.push({ ...curve, look });
      this.rerun.add(this.added.at(-1));
      this.listCurves();
      this.resume();
      return "";
    }

    /** @param {Curve} curve */
    remove(curve) {
      this.added = this.added.filter(({ look }) => look !== curve.look);
      this.rerun.remove(curve);
      for (const answer of this.box.querySelectorAll(".adding p")) answer.textContent = "";
      this.listCurves();
      this.part(".start").focus(); // Its own button has gone.
      this.frames.update();
    }

    /** Name each curve once, beside its marker. */
    listCurves() {
      const key = this.part(".key");
      const curves = this.rerun.panels.flatMap((panel) => panel.curves);
      key.replaceChildren();
      for (const curve of new Map(curves.map((curve) => [curve.label, curve])).values()) {
        const item = key.appendChild(document.createElement("li"));
        addMarker(item, curve.look);
        item.append(curve.label);
        if (curve.book) continue;
        const button = item.appendChild(document.createElement("button"));
        button.textContent = "×";
        button.setAttribute("aria-label", `Remove ${curve.label}`);
        button.addEventListener("click", () => this.remove(curve));
      }
    }

    save() {
      const link = document.createElement("a");
      link.download = `figure-${this.number}-seed-${this.rerun.seed}.csv`;
      link.href = URL.createObjectURL(new Blob([asCsv(this.rerun)], { type: "text/csv" }));
      link.click();
    }

    get isDone() {
      return this.rerun.isDone;
    }

    work() {
      return this.rerun.work();
    }

    report() {
      const { rerun, isDone } = this;
      const button = this.part(".pause");
      const next = isDone ? `Go on to ${count(GOALS.last)}` : "Continue";
      say(button, this.frames.isWanted ? "Pause" : next);
      const isOver = isDone && rerun.goal === GOALS.last;
      if (isOver && document.activeElement === button) {
        this.part(".start").focus({ preventScroll: true });
      }
      button.hidden = isOver;
      this.part(".save").disabled = rerun.panels[0].curves.every(({ points }) => !points.length);
      say(this.part(".result"), summary(rerun));
      for (const [place, picture] of this.pictures.entries()) picture.show(rerun.panels[place]);
    }
  }

  document.addEventListener("DOMContentLoaded", () => {
    for (const [number, panels] of Object.entries(globalThis.bookFigures)) {
      const box = document.createElement("div");
      box.className = "live rerun";
      box.setAttribute("role", "group");
      box.setAttribute("aria-label", `Your run of Figure ${number}`);
      document.querySelector(`#fig-ten-${number}`).closest(".cell").after(box);
      new Figure(box, number, panels);
    }
  });
}
