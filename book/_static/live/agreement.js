// How well fresh points agree with the book's curves.
"use strict";
{
  const NEAR = 2; // Standard errors. Chance puts about one point in 20 further off.
  const FAR = 4.5; // Chance puts one point in 150,000 further off, and a figure has up to 300.
  const GROSS = 9; // A small sample's errors are rough, and it may pass FAR by chance.
  // The points of one curve stray together, so far more than one in 20 may do so by chance.
  const STRAYS_ALLOWED = { number: 5, share: 0.2 };
  // A bin's place has a sure error only in a large enough sample, and between these percentiles.
  const PLACES_JUDGED = { communities: 100, from: 10, to: 90 };
  const ROUNDING = 1e-5; // The book's values have six digits.

  /** @type {(values: number[]) => number} */
  const sum = (values) => values.reduce((total, value) => total + value, 0);

  /**
   * Give the book's value where a point is. For a bin, it is the average over that same bin.
   * @type {(book: BookCurve, point: Point) => Point & {communities: number}}
   */
  const bookAt = (book, { x, from, to }) => {
    if (from === undefined) {
      const place = book.x.findIndex((other) => Math.abs(other / x - 1) < ROUNDING);
      const communities = book.communities[place] ?? book.communities[0];
      return { x, y: book.y[place], error: book.error[place], communities };
    }
    const weights = book.y.map((_, bin) => {
      const overlap = Math.min(to, book.edges[bin + 1]) - Math.max(from, book.edges[bin]);
      return Math.max(overlap, 0) / (to - from);
    });
    return {
      x: sum(weights.map((weight, bin) => weight * book.x[bin])),
      y: sum(weights.map((weight, bin) => weight * book.y[bin])),
      error: Math.hypot(...weights.map((weight, bin) => weight * book.error[bin])),
      communities: book.communities[0],
    };
  };

  /**
   * Bins of percentiles could have the right chances at the wrong attitudes. Give that gap, in
   * standard errors.
   * @type {(ours: Point, theirs: Point) => number}
   */
  const distanceAcross = (ours, theirs) => {
    const { communities, from, to } = PLACES_JUDGED;
    const isJudged = ours.communities >= communities && ours.from >= from && ours.to <= to;
    if (ours.xError === undefined || !isJudged) return 0;
    const theirError = ours.xError * Math.sqrt(ours.communities / theirs.communities);
    return Math.abs(ours.x - theirs.x) / Math.hypot(ours.xError, theirError);
  };

  /**
   * Give a point's distance from the book's curve in standard errors of their difference, or null
   * if both are certain and equal, as where every species lives. It is measured upward, unless
   * the point is far off to one side.
   *
   * A small sample may miss a rare event, and then its own error is too small. So both are given
   * the larger of their two scatters between communities. A quick build's sample is the smaller.
   * @type {(book: BookCurve, point: Point & {communities: number}) => number | null}
   */
  const distance = (book, point) => {
    const theirs = bookAt(book, point);
    const sideways = distanceAcross(point, theirs);
    if (sideways > FAR) return sideways;
    const scatters = [point, theirs].map(({ error, communities }) =>
      error * Math.sqrt(communities)
    );
    const error = Math.max(...scatters) * Math.sqrt(1 / point.communities + 1 / theirs.communities);
    const gap = Math.abs(point.y - theirs.y);
    return error < ROUNDING && gap < ROUNDING ? null : gap / error;
  };

  /**
   * @typedef {object} Agreement
   * @property {number} compared The number of points that could have differed.
   * @property {number} near How many of them are within two standard errors.
   * @property {{panel: Panel, curve: Curve, errors: number}} [furthest]
   * @property {boolean} hasGap Whether chance would seldom put the points so far off.
   * @property {boolean} isGross Whether it would not, even in a small sample.
   */

  /** @type {(panels: Panel[]) => Agreement} */
  const agreement = (panels) => {
    const gaps = [];
    for (const panel of panels) {
      for (const curve of panel.curves.filter(({ book }) => book)) {
        for (const point of curve.points) {
          const errors = distance(curve.book, point);
          if (errors !== null) gaps.push({ panel, curve, errors });
        }
      }
    }
    const [furthest] = gaps.sort((a, b) => b.errors - a.errors);
    const near = gaps.filter(({ errors }) => errors <= NEAR).length;
    const mostStrays = STRAYS_ALLOWED.number + STRAYS_ALLOWED.share * gaps.length;
    const hasGap = furthest?.errors > FAR || gaps.length - near > mostStrays;
    return { compared: gaps.length, near, furthest, hasGap, isGross: furthest?.errors > GROSS };
  };

  Object.assign(globalThis.liveModel, { bookAt, agreement });
}
