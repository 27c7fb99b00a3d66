// One panel of a rerun: the book's curves as lines, and the fresh points over them.
"use strict";
{
  const { document } = globalThis;
  const { reach, linearAxis, Plot } = globalThis.livePage;

  const HEIGHT = 290;
  const HEIGHT_ALONE = 340; // Of a panel that has the page's whole width.
  const WIDE = 500;
  const DECADES = ["1", "10", "10²", "10³", "10⁴"].map((label, power) => [10 ** power, label]);
  const DOUBLINGS = [1, 2, 4, 8, 16, 32, 64, 128].map((number) => [number, String(number)]);

  /** @type {(title: string, limits: [number, number], ticks: [number, string][]) => Axis} */
  const logAxis = (title, limits, ticks) => ({
    title,
    scale: Math.log,
    limits,
    ticks: ticks.filter(([value]) => value >= limits[0] && value <= limits[1]),
  });

  /** @type {(panel: Panel, points: Point[]) => Axis} */
  const horizontalAxis = ({ kind, xTitle }, points) => {
    const values = points.map(({ x }) => x);
    const ticks = { survivors: DECADES, sizes: DOUBLINGS }[kind];
    if (!ticks) return linearAxis(xTitle, values);
    return logAxis(xTitle, [Math.min(...values), Math.max(...values)], ticks);
  };

  /** @type {(panel: Panel, points: Point[]) => Axis} */
  const verticalAxis = ({ kind, yTitle, isLog }, points) => {
    const title = yTitle.replace("_R", ""); // The other axis says that it depends on R.
    const highest = Math.max(...reach(points));
    if (isLog) return logAxis(title, [0.9, Math.max(highest, 40)], DOUBLINGS);
    return linearAxis(title, [kind === "sizes" ? 1 : 0, highest]);
  };

  /** @type {(curve: Curve) => Point[]} */
  const bookPoints = ({ book }) =>
    book?.x.map((x, place) => ({ x, y: book.y[place], error: book.error[place] })) ?? [];

  class PanelPicture {
    /**
     * @param {Element} parent
     * @param {Panel} panel
     */
    constructor(parent, { title, xTitle, yTitle }) {
      this.box = parent.appendChild(document.createElement("div"));
      this.box.appendChild(document.createElement("p")).textContent = title;
      this.plot = new Plot(this.box, `Fresh points over the book's curves: ${yTitle} by ${xTitle}`);
    }

    /** @param {Panel} panel */
    show(panel) {
      const lines = [];
      const marks = [];
      for (const curve of panel.curves) {
        const { look, points } = curve;
        const theirs = bookPoints(curve);
        lines.push({ as: "band", name: "book-band", points: theirs, look });
        lines.push({ as: "line", name: "book-line", points: theirs, look });
        if (!curve.book) lines.push({ as: "line", name: "own-line", points, look });
        marks.push({ as: "bars", name: "bars", points, look });
        marks.push({ as: "markers", name: "points", points, look });
      }
      const layers = [...lines, ...marks];
      const everyPoint = layers.flatMap(({ points }) => points);
      const width = this.box.clientWidth; // One unit to a pixel, so that the type keeps its size.
      this.plot.draw({
        width,
        height: width > WIDE ? HEIGHT_ALONE : HEIGHT,
        x: horizontalAxis(panel, everyPoint),
        y: verticalAxis(panel, everyPoint),
        layers,
      });
    }
  }

  Object.assign(globalThis.livePage, { PanelPicture });
}
