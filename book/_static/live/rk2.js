// RK2 for dx_i/dt = x_i (f_i - x·f), with f = Ax: midpoint steps, rescaled as in the paper.
"use strict";
{
  /** Steps some of a community's species. Its arrays are reused, since making them is slow. */
  class RK2 {
    size = 0; // The number of species in play.
    meanFitnessSum = 0; // The integral of x·f over the steps since `load`.

    /** @param {number} n The most species that will be in play. */
    constructor(n) {
      this.x = new Float64Array(n);
      this.xSum = new Float64Array(n); // The integral of x, likewise.
      this.midpoint = new Float64Array(n);
      this.f = new Float64Array(n);
      // The entries, row by row. Row i ends before rowEnds[i].
      this.rowEnds = new Int32Array(n);
      this.columns = new Int32Array(n * n);
      this.values = new Float64Array(n * n);
    }

    /**
     * Put some species in play. They are numbered anew, in the order given.
     * @param {number[]} species
     * @param {Float64Array[]} A
     * @param {Float64Array} logX
     */
    load(species, A, logX) {
      this.size = species.length;
      this.meanFitnessSum = 0;
      let entry = 0;
      for (let i = 0; i < this.size; i++) {
        this.x[i] = Math.exp(logX[species[i]]);
        this.xSum[i] = 0;
        const row = A[species[i]];
        for (let j = 0; j < this.size; j++) {
          if (row[species[j]] === 0) continue;
          this.columns[entry] = j;
          this.values[entry] = row[species[j]];
          entry++;
        }
        this.rowEnds[i] = entry;
      }
    }

    /** Set f = Ax, and give the mean fitness x·f. @param {Float64Array} x */
    fitness(x) {
      const { size, f, rowEnds, columns, values } = this;
      let mean = 0;
      let entry = 0;
      for (let i = 0; i < size; i++) {
        let sum = 0;
        for (const end = rowEnds[i]; entry < end; entry++) sum += values[entry] * x[columns[entry]];
        f[i] = sum;
        mean += x[i] * sum;
      }
      return mean;
    }

    /** @param {number} dt */
    step(dt) {
      const { size, x, xSum, midpoint, f } = this;
      let mean = this.fitness(x);
      for (let i = 0; i < size; i++) midpoint[i] = x[i] + (dt / 2) * x[i] * (f[i] - mean);
      mean = this.fitness(midpoint);
      let total = 0;
      for (let i = 0; i < size; i++) {
        x[i] += dt * midpoint[i] * (f[i] - mean);
        total += x[i];
        xSum[i] += dt * midpoint[i];
      }
      const scale = 1 / total;
      for (let i = 0; i < size; i++) x[i] *= scale;
      this.meanFitnessSum += dt * mean;
    }
  }

  Object.assign(globalThis.liveModel, { RK2 });
}
