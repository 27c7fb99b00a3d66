// From samples to the points of each kind of panel, in bins that suit the samples' size.
"use strict";
{
  const { TIMES, EDGES, aboutMedian } = globalThis.liveModel;

  const FEWEST_COMMUNITIES = 10; // With fewer, an error bar would be a guess.
  const SMALL_SAMPLE = 300; // Communities. Fewer than this get wider bins.
  const WIDE_EDGES = [0.5, 3, 10, 23];
  const FEWEST_SURVIVORS = 25; // In an outermost bin, at the average rate.
  const DENSITY_BINS = { small: 10, large: 20 };

  /**
   * Each of our bins is a few of the book's put together, so that like is compared with like.
   * @type {(sample: Sample, book?: BookCurve) => number[]}
   */
  const percentiles = (sample, book) => {
    const survivors = sample.survivors.at(-1).s;
    const lower = (sample.finished < SMALL_SAMPLE ? WIDE_EDGES : EDGES)
      .filter((edge) => (edge / 100) * survivors >= FEWEST_SURVIVORS)
      .filter((edge) => !book || book.edges.includes(edge));
    return aboutMedian(lower);
  };

  /**
   * Likewise for a density. The book's has an empty bin at each end.
   * @type {(sample: Sample, book?: BookCurve) => {origin: number, width: number}}
   */
  const grid = (sample, book) => {
    const range = book ? book.edges.slice(1, -1) : sample.tallies.G.sorted;
    const bins = sample.finished < SMALL_SAMPLE ? DENSITY_BINS.small : DENSITY_BINS.large;
    const span = range.at(-1) - range[0] || 1; // Every species may have the same G.
    const room = book ? 1 : 1.001; // Or our highest G would begin a bin of its own.
    return { origin: range[0], width: (span * room) / bins };
  };

  /** @type {Record<string, (sample: Sample, curve: Curve) => Point[]>} */
  const MEASURES = {
    survivors: (sample) => TIMES.map((x, place) => ({ x, ...sample.survivors[place].estimate })),
    sizes: (sample, { time }) => {
      const place = TIMES.findIndex((other) => Math.round(other) === time);
      return [{ x: sample.family.n, ...sample.survivors[place].estimate }];
    },
    density: (sample, { book }) => sample.tallies.G.density(grid(sample, book)),
    G: (sample, { book }) => sample.tallies.G.survival(percentiles(sample, book)),
    R: (sample, { book }) => sample.tallies.R.survival(percentiles(sample, book)),
  };

  /**
   * Give the points of a curve on one kind of panel, each with the size of its sample.
   * @type {(kind: string, curve: Curve) => (Point & {communities: number})[]}
   */
  const measure = (kind, curve) =>
    curve.samples.filter(({ finished }) => finished >= FEWEST_COMMUNITIES).flatMap((sample) =>
      MEASURES[kind](sample, curve).map((point) => ({ ...point, communities: sample.finished }))
    );

  Object.assign(globalThis.liveModel, { measure });
}
