// Random communities, drawn as the module's families draw them.
"use strict";
{
  /** @typedef {() => number} Random A stream of numbers, uniform between 0 and 1. */

  /**
   * The name and the parameters of one of the module's families.
   * @typedef {object} Family
   * @property {string} kind One of the `LINKS`.
   * @property {number} n The number of species.
   * @property {[number, number]} interval That of the nonzero entries.
   * @property {number} [k] The number of diagonals in a band.
   * @property {boolean} [periodic] Whether the band is closed into a ring.
   * @property {number} [p] The chance of each link in a sparse matrix.
   * @property {number} [q] The chance that a link is moved out of its band.
   * @property {string} [diagonal] One of the `DISTRIBUTIONS`, if the diagonal is not uniform.
   */

  /** @typedef {{A: number[][], x0: number[]}} System A[i][j] is the effect of j on i. */
  /** @typedef {[number, number]} Link The place [i, j] of an entry off the diagonal. */

  /** Scramble a counter with MurmurHash3's last step. @type {(seed: number) => Random} */
  const seeded = (seed) => () => {
    seed = (seed + 0x9e3779b9) | 0;
    let bits = Math.imul(seed ^ (seed >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return (((bits ^ (bits >>> 16)) >>> 0) + 0.5) / 2 ** 32;
  };

  /** Draw the seed of a new stream. @type {(random: Random) => number} */
  const newSeed = (random) => Math.floor(random() * 2 ** 32);

  /** @type {(n: number, isLink: (i: number, j: number) => boolean) => Link[]} */
  const linksWhere = (n, isLink) => {
    const links = [];
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) {
        if (i !== j && isLink(i, j)) links.push([i, j]);
      }
    }
    return links;
  };

  /** @type {(family: Family, i: number, j: number) => boolean} */
  const isInBand = ({ n, k, periodic }, i, j) => {
    const apart = Math.abs(i - j);
    const distance = periodic ? Math.min(apart, n - apart) : apart;
    return distance <= (k - 1) / 2;
  };

  /** @type {(family: Family) => Link[]} */
  const band = (family) => linksWhere(family.n, (i, j) => isInBand(family, i, j));

  /** Remove one of the links at random, and give it. @type {(links: Link[], r: Random) => Link} */
  const takeOne = (links, random) => links.splice(Math.floor(random() * links.length), 1)[0];

  /** @type {Record<string, (family: Family, random: Random) => Link[]>} */
  const LINKS = {
    Diagonal: () => [],
    Full: ({ n }) => linksWhere(n, () => true),
    Banded: band,
    Sparse: ({ n, p }, random) => linksWhere(n, () => random() < p),
    Rewired: (family, random) => {
      const free = linksWhere(family.n, (i, j) => !isInBand(family, i, j));
      return band(family).map((link) => random() < family.q ? takeOne(free, random) : link);
    },
    // As many two-way links as the band has, between any species.
    RandomWeb: (family, random) => {
      const free = linksWhere(family.n, (i, j) => i < j);
      const pairs = band(family).filter(([i, j]) => i < j).map(() => takeOne(free, random));
      return pairs.flatMap(([i, j]) => [[i, j], [j, i]]);
    },
  };

  /**
   * Distributions with the mean and the variance of the uniform one on an interval.
   * @type {Record<string, (interval: [number, number], random: Random) => number>}
   */
  const DISTRIBUTIONS = {
    uniform: ([low, high], random) => low + (high - low) * random(),
    // For negative entries only. On (-3/2, -1/2), one draw in 3,800 is reflected at 0.
    normal: ([low, high], random) => {
      const z = Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());
      return -Math.abs((low + high) / 2 + (z * (high - low)) / Math.sqrt(12));
    },
  };

  /**
   * Draw a matrix, and a start that is uniform on the simplex.
   * @type {(family: Family, random: Random) => System}
   */
  const draw = (family, random) => {
    const { kind, n, interval, diagonal = "uniform" } = family;
    const A = Array.from({ length: n }, () => Array(n).fill(0));
    for (const [i, j] of LINKS[kind](family, random)) {
      A[i][j] = DISTRIBUTIONS.uniform(interval, random);
    }
    for (let j = 0; j < n; j++) A[j][j] = DISTRIBUTIONS[diagonal](interval, random);
    const weights = A.map(() => -Math.log(random()));
    const total = weights.reduce((sum, weight) => sum + weight);
    return { A, x0: weights.map((weight) => weight / total) };
  };

  globalThis.liveModel = { seeded, newSeed, DISTRIBUTIONS, draw };
}
