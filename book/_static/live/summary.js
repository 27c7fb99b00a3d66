// The line that says how far a rerun has got, and how well it agrees with the book.
"use strict";
{
  const { GOALS, count, agreement } = globalThis.liveModel;

  const LAG = 0.9; // A sample lags if it has less than this share of the largest.

  /** @type {(items: string[]) => string} */
  const listed = (items) => new Intl.ListFormat("en-GB").format(items);

  /** @type {(rerun: Rerun, sample: Sample) => string} */
  const nameOf = (rerun, sample) => {
    const curve = rerun.panels[0].curves.find(({ samples }) => samples.includes(sample));
    return curve?.label ?? `N = ${sample.family.n}`;
  };

  /** @type {(rerun: Rerun) => string} */
  const progress = (rerun) => {
    if (rerun.isDone) return `${count(rerun.goal)} communities a curve.`;
    const samples = [...rerun.samples.values()];
    const most = Math.max(...samples.map((sample) => rerun.sizeOf(sample)));
    const lags = (sample) => rerun.sizeOf(sample) + 1 < LAG * most;
    const sizes = samples.filter(lags)
      .map((sample) => `${nameOf(rerun, sample)} with ${count(rerun.sizeOf(sample))}`);
    const lag = sizes.length ? ` Lagging: ${listed(sizes)}.` : "";
    const others = samples.filter((sample) => !lags(sample)).map((sample) => rerun.sizeOf(sample));
    return `${count(Math.min(...others))} of ${count(rerun.goal)} communities a curve.${lag}`;
  };

  /** @type {(rerun: Rerun, curves: Curve[]) => string} */
  const verdict = (rerun, curves) => {
    const { compared, near, furthest, hasGap, isGross } = agreement(rerun.panels);
    if (!compared) return "Too few to compare yet.";
    // A small sample may miss a real gap, or show a false one. So its words promise less.
    const samples = curves.filter(({ book }) => book).flatMap((curve) => curve.samples);
    const isEnough = samples.every((sample) => rerun.sizeOf(sample) >= GOALS.first);
    const tally = `${near} of ${compared} points lie within two standard errors`;
    if (!hasGap) {
      const opening = isEnough
        ? "They agree with the book, within their errors"
        : "No disagreement with the book shows so far";
      return `${opening}: ${tally}, where about 19 in 20 should.`;
    }
    const opening = isEnough || isGross
      ? "They disagree with the book"
      : "A gap from the book shows so far, which may be chance";
    const [letter] = furthest.panel.title.split(" ");
    const where = furthest.curve.label + (letter ? `, in ${letter}` : "");
    return `${opening}: ${tally}, and the furthest is on the curve ${where}.`;
  };

  /** @type {(rerun: Rerun) => string} */
  const summary = (rerun) => {
    const curves = rerun.panels.flatMap((panel) => panel.curves);
    const aside = curves.some(({ book }) => !book) ? " Your own curves are not compared." : "";
    return `${progress(rerun)} ${verdict(rerun, curves)}${aside}`;
  };

  Object.assign(globalThis.liveModel, { summary });
}
