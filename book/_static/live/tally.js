// The fates of many communities' species, averaged in bins of a trait.
"use strict";
{
  /**
   * A measured value. A bin reaches `from` one edge `to` another.
   * @typedef {object} Point
   * @property {number} x
   * @property {number} y
   * @property {number} error The standard error of y.
   * @property {number} [xError] That of x, where x is measured too.
   * @property {number} [from]
   * @property {number} [to]
   */

  /**
   * Estimates Σs / Σn from one pair (s, n) for each community, as the module's `ratio_curve` does.
   * The species of one community share a fate, so they are not independent.
   */
  class Ratio {
    count = 0;
    s = 0;
    n = 0;
    ss = 0;
    sn = 0;
    nn = 0;

    /** @type {(s: number, n: number) => void} */
    add(s, n) {
      this.count++;
      this.s += s;
      this.n += n;
      this.ss += s * s;
      this.sn += s * n;
      this.nn += n * n;
    }

    /** @returns {{y: number, error: number}} */
    get estimate() {
      const y = this.s / this.n;
      const scatter = Math.max(this.ss - 2 * y * this.sn + y * y * this.nn, 0); // Σ (s - y n)².
      return { y, error: Math.sqrt((scatter * this.count) / (this.count - 1)) / this.n };
    }
  }

  /** Join two sorted arrays. @type {(a: Float64Array, b: Float64Array) => Float64Array} */
  const merged = (a, b) => {
    const all = new Float64Array(a.length + b.length);
    let [i, j] = [0, 0];
    for (let place = 0; place < all.length; place++) {
      const isFromA = j === b.length || (i < a.length && a[i] <= b[j]);
      all[place] = isFromA ? a[i++] : b[j++];
    }
    return all;
  };

  class Tally {
    /** @type {{traits: number[], alive: boolean[]}[]} */
    communities = [];
    #sorted = new Float64Array();
    #unsorted = [];

    /** Count one community's species. @type {(traits: number[], alive: boolean[]) => void} */
    add(traits, alive) {
      this.communities.push({ traits, alive });
      this.#unsorted.push(...traits);
    }

    /** All the traits, rising. To sort them all again each time would make the page stutter. */
    get sorted() {
      if (this.#unsorted.length) {
        this.#sorted = merged(this.#sorted, Float64Array.from(this.#unsorted).sort());
        this.#unsorted = [];
      }
      return this.#sorted;
    }

    /**
     * Sort the species into the bins between some rising cuts, and beyond the first and the last.
     * @param {number[]} cuts
     */
    #bins(cuts) {
      const edges = [this.sorted[0], ...cuts, this.sorted.at(-1)];
      const bins = edges.slice(1).map(() => ({
        sum: 0, // Of the traits in the bin.
        survival: new Ratio(),
        share: new Ratio(),
        clipped: new Ratio(), // The mean of all the traits, each held within the bin's edges.
      }));
      // For the community in hand.
      const seen = new Int32Array(bins.length);
      const lived = new Int32Array(bins.length);
      const sums = new Float64Array(bins.length);
      for (const { traits, alive } of this.communities) {
        for (let j = 0; j < traits.length; j++) {
          let place = 0;
          while (place < cuts.length && traits[j] >= cuts[place]) place++;
          sums[place] += traits[j];
          seen[place]++;
          if (alive[j]) lived[place]++;
        }
        let below = 0;
        for (let place = 0; place < bins.length; place++) {
          const bin = bins[place];
          const above = traits.length - below - seen[place];
          const clippedSum = below * edges[place] + sums[place] + above * edges[place + 1];
          bin.sum += sums[place];
          bin.survival.add(lived[place], seen[place]);
          bin.share.add(seen[place], traits.length);
          bin.clipped.add(clippedSum, traits.length);
          below += seen[place];
          seen[place] = lived[place] = sums[place] = 0;
        }
      }
      return bins;
    }

    /**
     * Cut the species at rising percentiles of the trait. Give each group's chance of survival, at
     * its mean trait. Species with equal traits stay together, and an empty group gives no point.
     * @param {number[]} percentiles
     * @returns {Point[]}
     */
    survival(percentiles) {
      const { sorted } = this;
      const cuts = [];
      const ranks = [];
      for (const rank of percentiles) {
        const place = Math.ceil((rank * (sorted.length - 1)) / 100);
        let first = place;
        while (sorted[first - 1] === sorted[place]) first--;
        cuts.push(sorted[place]);
        ranks.push(first === place ? rank : (100 * first) / sorted.length); // A tie moves the cut.
      }
      const edges = [0, ...ranks, 100];
      return this.#bins(cuts).flatMap(({ sum, survival, share, clipped }, place) => {
        if (survival.n === 0) return [];
        // The cuts move from sample to sample, so x has the error of a trimmed mean.
        const xError = clipped.estimate.error / share.estimate.y;
        const span = { from: edges[place], to: edges[place + 1] };
        return [{ x: sum / survival.n, xError, ...survival.estimate, ...span }];
      });
    }

    /**
     * Give the density of the trait, in as many bins of a regular grid as the species reach.
     * @param {{origin: number, width: number}} grid
     * @returns {Point[]}
     */
    density({ origin, width }) {
      const ends = [this.sorted[0], this.sorted.at(-1)];
      const [first, last] = ends.map((end) => Math.floor((end - origin) / width));
      const edge = (place) => origin + (first + place) * width;
      const cuts = Array.from({ length: last - first }, (_, place) => edge(place + 1));
      return this.#bins(cuts).map(({ share }, place) => {
        const { y, error } = share.estimate;
        const span = { from: edge(place), to: edge(place + 1) };
        return { x: edge(place + 0.5), y: y / width, error: error / width, ...span };
      });
    }
  }

  /**
   * Mirror the lower edges of some bins, as percentiles, about the median.
   * @type {(lower: number[]) => number[]}
   */
  const aboutMedian = (lower) => [...lower, 50, ...lower.map((edge) => 100 - edge).reverse()];

  // The lower edges of the book's bins. They narrow toward the ends of a curve.
  const EDGES = [0.1, 0.5, 1.5, 3, 6, 10, 16, 23, 31, 40];

  Object.assign(globalThis.liveModel, { Ratio, Tally, EDGES, aboutMedian });
}
