// The line that says how far a rerun has got, and how well it agrees with the book.
"use strict";
{
  const { GOALS, count, agreement } = globalThis.liveModel;

  const LAG = 0.8; // A sample lags if it has less than this share of the largest.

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
    const lagging = samples.filter((sample) => rerun.sizeOf(sample) + 1 < LAG * most);
    const sizes = lagging.map((one) => `${nameOf(rerun, one)} with ${count(rerun.sizeOf(one))}`);
    const lag = sizes.length ? ` Lagging: ${listed(sizes)}.` : "";
    return `${count(most)} of ${count(rerun.goal)} communities a curve.${lag}`;
  };

  /** @type {(rerun: Rerun) => string} */
  const verdict = (rerun) => {
    const { compared, near, furthest, disagrees } = agreement(rerun.panels);
    if (!compared) return "Too few to compare yet.";
    const tally = `${near} of ${compared} points lie within two standard errors`;
    if (disagrees) {
      const [letter] = furthest.panel.title.split(" ");
      const where = furthest.curve.label + (letter ? `, in ${letter}` : "");
      return `They disagree with the book, beyond what chance explains: ${tally}, and the ` +
        `furthest is on the curve ${where}.`;
    }
    // A small sample would miss a real gap, so it may not claim agreement.
    const samples = rerun.panels.flatMap(({ curves }) => curves.filter(({ book }) => book))
      .flatMap((curve) => curve.samples);
    const isEnough = samples.every((sample) => rerun.sizeOf(sample) >= GOALS.first);
    const opening = isEnough
      ? "They agree with the book, within their errors"
      : "No disagreement with the book shows so far";
    return `${opening}: ${tally}, where about 19 in 20 should.`;
  };

  /** @type {(rerun: Rerun) => string} */
  const summary = (rerun) => `${progress(rerun)} ${verdict(rerun)}`;

  Object.assign(globalThis.liveModel, { summary });
}
