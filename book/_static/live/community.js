// One community: its species' attitudes, and their frequencies as time goes on.
"use strict";
{
  const { RK2 } = globalThis.liveModel;

  const STEP = 0.5;
  const STRETCH = 32; // Steps, after which the rare species are brought up to date.
  const LOG_HARMLESS = Math.log(1e-20); // A rarer species' effect on others is lost to rounding.
  const NO_GROWTH = 1e-10; // If no species grows faster than this, the community is at rest.

  /** @type {(values: number[]) => number} */
  const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

  class Community {
    t = 0;
    isAtRest = false;

    /** @param {System} system */
    constructor({ A, x0 }) {
      this.A = A.map((row) => Float64Array.from(row));
      this.logX = Float64Array.from(x0, Math.log); // So that no species is lost to underflow.
      this.rk2 = new RK2(A.length);
      this.logThreshold = Math.log(1e-3 / A.length);
      // The attitude of j toward i is A[i][j] - A[j][j]. G averages it over i, and R over j.
      const own = A.map((row, j) => row[j]);
      const meanOwn = mean(own);
      this.G = A.map((_, j) => mean(A.map((row) => row[j] - own[j])));
      this.R = A.map((row) => mean(row) - meanOwn);
    }

    /** The frequencies now. */
    get x() {
      return this.logX.map(Math.exp);
    }

    /** Which species are above the threshold now. */
    get alive() {
      return this.A.map((_, i) => this.logX[i] > this.logThreshold);
    }

    /**
     * Step the common species. Each of the others then grows by the integral of f_i - x·f.
     * @param {number} steps
     * @param {number} dt
     */
    advance(steps, dt) {
      const { A, logX, rk2 } = this;
      const common = [];
      for (let i = 0; i < A.length; i++) if (logX[i] > LOG_HARMLESS) common.push(i);
      rk2.load(common, A, logX);
      for (let step = 0; step < steps; step++) rk2.step(dt);

      let greatestGain = 0;
      let place = 0; // Among the common species.
      for (let i = 0; i < A.length; i++) {
        const before = logX[i];
        if (i === common[place]) {
          logX[i] = Math.log(rk2.x[place++]);
        } else {
          const row = A[i];
          let gain = -rk2.meanFitnessSum;
          for (let j = 0; j < common.length; j++) gain += row[common[j]] * rk2.xSum[j];
          logX[i] += gain;
        }
        greatestGain = Math.max(greatestGain, logX[i] - before);
      }
      this.isAtRest = steps === STRETCH && greatestGain < NO_GROWTH * steps * dt;
    }

    /**
     * Go on to a later time, in equal steps, and yield after each stretch of them.
     * @param {number} time
     * @param {number} longestStep
     */
    *stretchesTo(time, longestStep) {
      const steps = Math.ceil((time - this.t) / longestStep);
      const dt = (time - this.t) / steps;
      for (let left = steps; left > 0 && !this.isAtRest; left -= STRETCH) {
        this.advance(Math.min(left, STRETCH), dt);
        yield;
      }
      this.t = time;
    }

    /** Go on to a later time, all at once. @param {number} time */
    runTo(time) {
      Array.from(this.stretchesTo(time, STEP));
      return this;
    }
  }

  Object.assign(globalThis.liveModel, { STEP, Community });
}
