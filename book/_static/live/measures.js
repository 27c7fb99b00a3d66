// From samples to the points of each kind of panel, in bins that suit the samples' size.
"use strict";
{
  const { TIMES, EDGES, aboutMedian } = globalThis.liveModel;

  const FEWEST_COMMUNITIES = 10; // With fewer, an error bar would be a guess.
  const SMALL_SAMPLE = 300; // Communities. Fewer than this get wider bins.
  const WIDE_EDGES = [0.5, 3, 10, 23];
  const FEWEST_SURVIVORS = 25; // In an outermost bin, at the average rate.
  const DENSITY_BINS = { small: 10, large: 20 };
  const LEAST_SPAN = 1; // Of G, over those bins. Narrower ones could dwarf the book's densities.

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
    const bins = sample.finished < SMALL_SAMPLE ? DENSITY_BINS.small : DENSITY_BINS.large;
    if (book) return { origin: book.edges[1], width: (book.edges.at(-2) - book.edges[1]) / bins };
    const { sorted } = sample.tallies.G;
    const width = Math.max(sorted.at(-1) - sorted[0], LEAST_SPAN) / bins;
    return { origin: sorted[0] - width / 2, width };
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
