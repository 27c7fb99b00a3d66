// The front page's curve: the chance of survival against the rank by mean attitude.
"use strict";
{
  const { EDGES, aboutMedian, percent } = globalThis.liveModel;
  const { reach, linearAxis, Plot } = globalThis.livePage;

  const EXTREME = 0.5; // The percentage of species in the outermost bins.
  const FEWEST_IN_A_BIN = 100;
  const RAREST = 0.002; // The rank at the left end of the axis.
  const USUAL_CHANCES = [0.2, 0.5]; // The vertical axis, until there is a curve.

  /**
   * Ranks serve every choice and both units, and a logit scale gives room to the extremes.
   * @type {Axis}
   */
  const RANKS = {
    title: "rank by altruism",
    scale: (share) => Math.log(share / (1 - share)),
    limits: [RAREST, 1 - RAREST],
    ticks: [0.01, 0.1, 0.5, 0.9, 0.99].map((share) => [share, percent(share)]),
    ends: ["egoists", "altruists"],
  };

  /**
   * Give a tally's curve in as many bins as it can fill, or none if it has too few species.
   * @type {(tally: Tally) => Point[]}
   */
  const byRank = (tally) => {
    const species = tally.sorted.length;
    const lower = EDGES.filter((edge) =>
      edge >= EXTREME && edge * species >= 100 * FEWEST_IN_A_BIN
    );
    const points = lower.length ? tally.survival(aboutMedian(lower)) : [];
    return points.map((point) => ({ ...point, x: (point.from + point.to) / 200 }));
  };

  class RankPicture {
    /** @type {Point[]} */
    points = [];
    average = 0;

    /** @param {Element} parent */
    constructor(parent) {
      const label = "The chance of survival from egoists to altruists, in the communities so far";
      this.plot = new Plot(parent, label);
    }

    /**
     * Draw a tally's curve in its band of errors, over its average and an earlier curve.
     * @type {(tally: Tally, earlier?: Point[]) => void}
     */
    show(tally, earlier = []) {
      const points = this.points = byRank(tally);
      this.average = points.reduce((sum, { y, from, to }) => sum + (y * (to - from)) / 100, 0);
      const level = points.length
        ? RANKS.limits.map((x) => ({ x, y: this.average, error: 0 }))
        : [];
      const chances = reach([...points, ...earlier]).map((y) => Math.min(Math.max(y, 0), 1));
      this.plot.draw({
        width: 320,
        height: 280,
        x: RANKS,
        y: linearAxis("chance of survival", chances.length ? chances : USUAL_CHANCES, percent),
        layers: [
          { as: "line", name: "earlier", points: earlier },
          { as: "band", name: "band", points },
          { as: "line", name: "average", points: level },
          { as: "line", name: "curve", points },
          {
            as: "markers",
            name: "tip",
            points: points.filter(({ from }) => from === 100 - EXTREME),
          },
        ],
      });
    }
  }

  Object.assign(globalThis.livePage, { RankPicture });
}
