// Fresh communities of one family, run one after another. It sees nothing of the book's results.
"use strict";
{
  const { STEP, seeded, draw, Community, Ratio, Tally } = globalThis.liveModel;

  // Every other one of the book's times, from 1 to 10,000.
  const TIMES = Array.from({ length: 21 }, (_, place) => 10 ** (place / 5));
  // With positive entries, most species are gone by t = 40. The usual step delays that fall.
  const [EARLY, EARLY_STEP] = [40, 0.1];
  const WIDEST_SPREAD = 2; // Of the entries in the book's figures. Wider ones need shorter steps.

  class Sample {
    finished = 0;
    /** The mean number of survivors at each of the TIMES. */
    survivors = TIMES.map(() => new Ratio());
    tallies = { G: new Tally(), R: new Tally() };

    /**
     * @param {Family} family
     * @param {number} seed
     */
    constructor(family, seed) {
      this.family = family;
      this.pieces = this.run(seeded(seed));
    }

    /**
     * Run communities for ever. It yields often, so that the page can answer meanwhile.
     * @param {Random} random
     */
    *run(random) {
      const [low, high] = this.family.interval;
      const spread = Math.max(high, 0) - Math.min(low, 0);
      const haste = Math.max(spread / WIDEST_SPREAD, 1);
      while (true) {
        const community = new Community(draw(this.family, random));
        const counts = [];
        for (const time of TIMES) {
          yield* community.stretchesTo(time, (time <= EARLY ? EARLY_STEP : STEP) / haste);
          counts.push(community.alive.filter(Boolean).length);
        }
        for (const [place, count] of counts.entries()) this.survivors[place].add(count, 1);
        const { G, R, alive } = community;
        this.tallies.G.add(G, alive);
        this.tallies.R.add(R, alive);
        this.finished++;
        yield;
      }
    }

    /** Do a small piece of the work, and say whether it finished a community. */
    work() {
      const before = this.finished;
      this.pieces.next();
      return this.finished > before;
    }
  }

  Object.assign(globalThis.liveModel, { TIMES, Sample });
}
