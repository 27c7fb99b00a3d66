// The paper's experiment, for the front page: random communities, their fates, and ρ(G).
// It touches no part of the page. Browsers load no modules from disk, so it sets one global.
"use strict";
{
  const N = 32;
  const REACH = 3; // Neighbours on either side, as in a band of 7 diagonals.
  const ENTRIES = REACH * (2 * N - REACH - 1); // The row's entries off the diagonal.
  const STEP = 0.5;
  const FINAL_TIME = 2000;
  const THRESHOLD = 1e-3 / N;
  const HARMLESS = 1e-20; // The harm done by a rarer species is lost to rounding.
  const GONE = 1e-290; // Still smaller numbers are subnormal, and slow.
  const SLICES = 4000; // In each unit of G. Own units crowd the altruists into about 0.05 of one.

  /** @typedef {() => number} Random A stream of numbers, uniform between 0 and 1. */

  /** Scramble a counter with MurmurHash3's last step. @type {(seed: number) => Random} */
  const seeded = (seed) => () => {
    seed = (seed + 0x9e3779b9) | 0;
    let bits = Math.imul(seed ^ (seed >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return (((bits ^ (bits >>> 16)) >>> 0) + 0.5) / 2 ** 32;
  };

  const SPECIES = [...Array(N).keys()];
  const ORDERED_PAIRS = SPECIES.flatMap((i) => SPECIES.filter((j) => j !== i).map((j) => [i, j]));
  const distance = ([i, j]) => Math.abs(i - j);

  /**
   * Each lists the links [i, j], by which j harms i.
   * @type {Record<string, (random: Random) => number[][]>}
   */
  const WEBS = {
    row: () => ORDERED_PAIRS.filter((pair) => distance(pair) <= REACH),
    ring: () => ORDERED_PAIRS.filter((p) => Math.min(distance(p), N - distance(p)) <= REACH),
    "two-way": (random) => {
      const free = ORDERED_PAIRS.filter(([i, j]) => i < j);
      const links = [];
      while (links.length < ENTRIES) {
        const [i, j] = free.splice(Math.floor(random() * free.length), 1)[0];
        links.push([i, j], [j, i]);
      }
      return links;
    },
    "one-way": (random) => ORDERED_PAIRS.filter(() => random() < ENTRIES / ORDERED_PAIRS.length),
  };

  /**
   * Distributions of the self-limitation, with the same mean and variance.
   * @type {Record<string, (random: Random) => number>}
   */
  const DISTRIBUTIONS = {
    uniform: (random) => 0.5 + random(),
    normal: (random) => {
      const z = Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());
      return Math.abs(1 + z / Math.sqrt(12)); // One draw in 3,800 is reflected at 0.
    },
  };

  /**
   * Ways of counting species j, as the number by which its column, and so its G, is multiplied.
   * @type {Record<string, (A: number[][], j: number) => number>}
   */
  const UNITS = {
    "the paper's": () => 1,
    own: (A, j) => 1 / -A[j][j],
  };

  /**
   * Draw a matrix of competitors, and a start that is uniform on the simplex.
   * @type {(web: string, distribution: string, random: Random) => {A: number[][], x0: number[]}}
   */
  const draw = (web, distribution, random) => {
    const A = SPECIES.map(() => Array(N).fill(0));
    for (const [i, j] of WEBS[web](random)) A[i][j] = -0.5 - random();
    for (const j of SPECIES) A[j][j] = -DISTRIBUTIONS[distribution](random);
    const weights = SPECIES.map(() => -Math.log(random()));
    const total = weights.reduce((sum, weight) => sum + weight);
    return { A, x0: weights.map((weight) => weight / total) };
  };

  /** One community under dx_i/dt = x_i (f_i - x·f), with f = Ax. */
  class Community {
    /** @param {{A: number[][], x0: number[]}} system A[i][j] is the effect of j on i. */
    constructor({ A, x0 }) {
      this.A = A;
      this.t = 0;
      this.x = Float64Array.from(x0);
      this.G = SPECIES.map((j) => A.reduce((sum, row) => sum + row[j] - A[j][j], 0) / N);
      this.midpoint = new Float64Array(N);
      this.f = new Float64Array(N);
      // The nonzero entries, column by column. Column j begins at first[j].
      const [first, rows, values] = [[0], [], []];
      for (const j of SPECIES) {
        for (const i of SPECIES) {
          if (A[i][j] === 0) continue;
          rows.push(i);
          values.push(A[i][j]);
        }
        first.push(rows.length);
      }
      this.first = Int32Array.from(first);
      this.rows = Int32Array.from(rows);
      this.values = Float64Array.from(values);
    }

    /** Set f = Ax, and give the mean fitness x·f. @param {Float64Array} x */
    fitness(x) {
      const { f, first, rows, values } = this;
      for (let i = 0; i < N; i++) f[i] = 0;
      for (let j = 0; j < N; j++) {
        const share = x[j];
        if (share < HARMLESS) continue;
        for (let k = first[j], end = first[j + 1]; k < end; k++) f[rows[k]] += values[k] * share;
      }
      let mean = 0;
      for (let i = 0; i < N; i++) mean += x[i] * f[i];
      return mean;
    }

    /** Take the paper's step: midpoint Runge-Kutta, and then rescale so that x sums to 1. */
    step() {
      const { x, midpoint, f } = this;
      let mean = this.fitness(x);
      for (let i = 0; i < N; i++) midpoint[i] = x[i] + (STEP / 2) * x[i] * (f[i] - mean);
      mean = this.fitness(midpoint);
      let total = 0;
      for (let i = 0; i < N; i++) total += x[i] += STEP * midpoint[i] * (f[i] - mean);
      const scale = 1 / total;
      for (let i = 0; i < N; i++) x[i] = x[i] < GONE ? 0 : x[i] * scale;
      this.t += STEP;
    }

    /** @param {number} time */
    runTo(time) {
      while (this.t < time) this.step();
      return this;
    }

    /** Say which species are above the threshold now. */
    get alive() {
      return SPECIES.map((i) => this.x[i] > THRESHOLD);
    }
  }

  /** The fates of all the species so far, sorted into thin slices of G. */
  class Tally {
    communities = 0;
    /** @type {Map<number, {seen: number, lived: number}>} */
    slices = new Map();

    /** @param {string} units One of the UNITS, in which G is measured. */
    constructor(units) {
      this.scale = UNITS[units];
    }

    /** @param {Community} community */
    add({ A, G, alive }) {
      this.communities++;
      for (const j of SPECIES) {
        const key = Math.round(G[j] * this.scale(A, j) * SLICES);
        if (!this.slices.has(key)) this.slices.set(key, { seen: 0, lived: 0 });
        const slice = this.slices.get(key);
        slice.seen++;
        slice.lived += alive[j] ? 1 : 0;
      }
    }

    /**
     * Cut the species at rising percentiles of G, and give each group's middle rank, from 0 to 1,
     * and its chance of survival. The standard error takes the species as independent.
     * @param {number[]} percentiles
     */
    groups(percentiles) {
      const everyone = N * this.communities;
      const sums = [...percentiles, 100].map(() => ({ upTo: 0, seen: 0, lived: 0 }));
      let below = 0;
      let place = 0;
      for (const [, { seen, lived }] of [...this.slices].sort(([a], [b]) => a - b)) {
        const percentile = (100 * (below + seen / 2)) / everyone;
        while (percentile > percentiles[place]) place++;
        below += seen;
        sums[place].upTo = below;
        sums[place].seen += seen;
        sums[place].lived += lived;
      }
      return sums.filter(({ seen }) => seen).map(({ upTo, seen, lived }) => {
        const rho = lived / seen;
        const rank = (upTo - seen / 2) / everyone;
        return { rank, rho, error: Math.sqrt((rho * (1 - rho)) / seen) };
      });
    }
  }

  globalThis.liveModel = {
    N,
    FINAL_TIME,
    WEBS,
    DISTRIBUTIONS,
    UNITS,
    seeded,
    draw,
    Community,
    Tally,
  };
}
