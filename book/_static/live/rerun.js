// One rerun of a figure: its samples, whose turn it is to work, and the points so far.
"use strict";
{
  const { seeded, newSeed, Sample, measure } = globalThis.liveModel;

  /**
   * One of the book's curves. Its bins' edges are percentiles, or for a density values of G.
   * @typedef {object} BookCurve
   * @property {number[]} x
   * @property {number[]} y
   * @property {number[]} error
   * @property {number[]} edges Empty if it has no bins.
   * @property {number[]} communities The size of the sample of each of its families.
   */

  /**
   * @typedef {object} Curve
   * @property {string} label
   * @property {Look} look
   * @property {Family[]} families One, or in Figure 2b one for each point.
   * @property {number} [time] In Figure 2b, the time at which the survivors are counted.
   * @property {BookCurve} [book] A reader's own curve has none.
   * @property {Sample[]} [samples] A rerun gives it these, and their points.
   * @property {Point[]} [points]
   */

  /**
   * @typedef {object} Panel
   * @property {string} title
   * @property {"survivors" | "sizes" | "density" | "G" | "R"} kind
   * @property {string} xTitle
   * @property {string} yTitle
   * @property {boolean} isLog Whether the vertical axis is logarithmic.
   * @property {Curve[]} curves
   */

  const GOALS = { first: 900, last: 6000 }; // The paper's smallest and largest samples.
  const USUAL_SIZE = 32;
  const GROWTH = 1.03; // By which a sample grows before its points are measured again.

  /** Spell a family out, so that equal ones can be found. @type {(family: Family) => string} */
  const keyOf = ({ kind, n, k, p, q, interval, periodic = false, diagonal }) =>
    [kind, n, k, p, q, interval, periodic, diagonal].join();

  /**
   * Give a sample's place in the queue. A large community is slow, and so gets fewer turns.
   * @type {(sample: Sample) => number}
   */
  const turn = ({ finished, family }) => (finished + 1) * Math.max(family.n / USUAL_SIZE, 1) ** 2;

  class Rerun {
    goal = GOALS.first;
    /** @type {Map<string, Sample>} */
    samples = new Map();
    /** @type {WeakMap<Sample, number>} */
    measuredAt = new WeakMap();
    /** The sample that is in the middle of a community. @type {Sample | undefined} */
    current;

    /**
     * Each sample has a stream of its own, so the result does not depend on the order of the work.
     * @param {Panel[]} panels
     * @param {number} seed
     */
    constructor(panels, seed) {
      this.seed = seed;
      this.random = seeded(seed);
      this.panels = panels.map((panel) => ({
        ...panel,
        curves: panel.curves.map((curve) => this.withSamples(curve)),
      }));
    }

    /** @type {(curve: Curve) => Curve} */
    withSamples(curve) {
      const samples = curve.families.map((family) => {
        if (!this.has(family)) {
          this.samples.set(keyOf(family), new Sample(family, newSeed(this.random)));
        }
        return this.samples.get(keyOf(family));
      });
      return { ...curve, samples, points: [] };
    }

    /** @param {Family} family */
    has(family) {
      return this.samples.has(keyOf(family));
    }

    /** Add a reader's curve, of a new family. @param {Curve} curve */
    add(curve) {
      for (const panel of this.panels) {
        if (panel.kind !== "sizes") panel.curves.push(this.withSamples(curve));
      }
    }

    /** Take a reader's curve away. @param {Curve} curve */
    remove({ families }) {
      for (const panel of this.panels) {
        panel.curves = panel.curves.filter((other) => other.families !== families);
      }
      this.samples.delete(keyOf(families[0]));
      this.current = undefined;
    }

    get unfinished() {
      return [...this.samples.values()].filter(({ finished }) => finished < this.goal);
    }

    get isDone() {
      return this.unfinished.length === 0;
    }

    /** Do a small piece of the work, if any is left, and say whether there was. */
    work() {
      this.current ??= this.unfinished.sort((a, b) => turn(a) - turn(b))[0];
      const sample = this.current;
      if (!sample) return false;
      if (sample.work()) {
        this.current = undefined;
        const due = Math.min(GROWTH * this.sizeOf(sample), this.goal);
        if (sample.finished >= due) this.measure(sample);
      }
      return true;
    }

    /** Bring the points that rest on a sample up to date. @param {Sample} sample */
    measure(sample) {
      this.measuredAt.set(sample, sample.finished);
      for (const { kind, curves } of this.panels) {
        for (const curve of curves) {
          if (curve.samples.includes(sample)) curve.points = measure(kind, curve);
        }
      }
    }

    /** Give the number of communities behind a sample's points. @param {Sample} sample */
    sizeOf(sample) {
      return this.measuredAt.get(sample) ?? 0;
    }
  }

  Object.assign(globalThis.liveModel, { GOALS, Rerun });
}
