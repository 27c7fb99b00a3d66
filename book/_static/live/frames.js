// Runs long work a little in each frame, and only while the reader can see it.
"use strict";
{
  const { document, matchMedia, IntersectionObserver } = globalThis;
  const { requestAnimationFrame, cancelAnimationFrame } = globalThis;

  // In milliseconds. The work of one frame is kept short, so that the page always answers.
  const [WORK, REDRAW, CALM_REDRAW] = [9, 120, 1500];
  const calm = matchMedia("(prefers-reduced-motion: reduce)");

  /**
   * @typedef {object} Job
   * @property {boolean} isPaused
   * @property {boolean} isDone
   * @property {() => boolean} work Does a small piece, if any is left, and says whether it did.
   * @property {(milliseconds: number) => void} [animate] Moves a picture on by a frame's time.
   * @property {() => void} report Shows the results so far.
   */

  class Frames {
    isInView = false;
    frame = 0; // The frame that has been asked for, if any.
    drawnAt = -Infinity;

    /**
     * @param {Job} job
     * @param {Element} box It shows the job, and holds a sentence of the class "result".
     */
    constructor(job, box) {
      this.job = job;
      this.result = box.querySelector(".result");
      document.addEventListener("visibilitychange", () => this.schedule());
      new IntersectionObserver((entries) => {
        this.isInView = entries.at(-1).isIntersecting;
        this.schedule();
      }).observe(box);
    }

    get isWanted() {
      return !this.job.isPaused && !this.job.isDone;
    }

    /** Start or stop the frames, to suit the reader and what they can see. */
    schedule() {
      cancelAnimationFrame(this.frame);
      if (this.isWanted && this.isInView && !document.hidden) {
        this.frame = requestAnimationFrame((now) => this.run(now, now));
      }
    }

    /** Take up a change in the job, and show it. */
    update() {
      this.schedule();
      // A screen reader should speak the result when it stands still, and not before.
      this.result.setAttribute("aria-live", this.isWanted ? "off" : "polite");
      this.job.report();
    }

    /** Do one frame's share. @type {(now: number, before: number) => void} */
    run(now, before) {
      const { job } = this;
      const deadline = performance.now() + WORK;
      let hasWorked = true;
      while (hasWorked && performance.now() < deadline) hasWorked = job.work();
      if (!calm.matches) job.animate?.(now - before);
      if (job.isDone) return this.update();
      if (now - this.drawnAt > (calm.matches ? CALM_REDRAW : REDRAW)) {
        this.drawnAt = now;
        job.report();
      }
      this.frame = requestAnimationFrame((next) => this.run(next, now));
    }
  }

  /**
   * Change a node's text only if it differs, or a screen reader would repeat it.
   * @type {(node: Element, text: string) => void}
   */
  const say = (node, text) => {
    if (node.textContent !== text) node.textContent = text;
  };

  Object.assign(globalThis.livePage, { calm, say, Frames });
}
