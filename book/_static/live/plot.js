// A panel of live curves, drawn as SVG. The style sheet gives each part its look, by its class.
"use strict";
{
  const { document } = globalThis;
  const { plain } = globalThis.liveModel;

  /**
   * @typedef {object} Axis
   * @property {string} title
   * @property {(value: number) => number} scale Such as the logarithm.
   * @property {[number, number]} limits
   * @property {[number, string][]} ticks Each is a value and its label.
   * @property {[string, string]} [ends] Words for the two ends of a horizontal axis.
   */

  /**
   * @typedef {object} Look
   * @property {string} colour
   * @property {string} marker One of the `MARKERS`.
   * @property {boolean} isHollow
   */

  /**
   * @typedef {object} Layer
   * @property {string} as One of the `SHAPES`.
   * @property {string} name Its class.
   * @property {Point[]} points
   * @property {Look} [look]
   */

  const MARGIN = { left: 46, right: 8, top: 26, bottom: 44 };
  const INSET = 7; // So that no marker lies on the vertical axis.
  const ERRORS = 2; // Standard errors on each side, in a band or a bar.
  const MOST_TICKS = 7;

  // Outlines about the origin, under Matplotlib's names.
  const MARKERS = {
    o: "m-2.7 0a2.7 2.7 0 1 0 5.4 0a2.7 2.7 0 1 0-5.4 0z",
    s: "m-2.4-2.4h4.8v4.8h-4.8z",
    D: "m0-3.3 3.3 3.3-3.3 3.3-3.3-3.3z",
    "^": "m0-3.4 3 5.4h-6z",
    v: "m0 3.4 3-5.4h-6z",
    "<": "m-3.4 0 5.4 3v-6z",
    ">": "m3.4 0-5.4 3v-6z",
  };

  /**
   * Each gives a path. `at(point, errors)` is the place of a point, raised by some errors.
   * @type {Record<string, (points: Point[], at: Function, look: Look) => string>}
   */
  const SHAPES = {
    line: (points, at) => `M${points.map((point) => at(point, 0))}`,
    band: (points, at) => {
      const upper = points.map((point) => at(point, ERRORS));
      const lower = points.map((point) => at(point, -ERRORS));
      return `M${upper} ${lower.reverse()}z`;
    },
    bars: (points, at) =>
      points.map((point) => `M${at(point, ERRORS)} ${at(point, -ERRORS)}`).join(""),
    markers: (points, at, look) =>
      points.map((point) => `M${at(point, 0)}${MARKERS[look?.marker ?? "o"]}`).join(""),
  };

  /** @type {(parent: Element, tag: string, attributes: object, text?: string) => SVGElement} */
  const add = (parent, tag, attributes, text = "") => {
    const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    node.textContent = text;
    return parent.appendChild(node);
  };

  /** @type {(svg: SVGElement, layer: Layer, at: Function) => void} */
  const addLayer = (svg, { as, name, points, look }, at) => {
    const path = add(svg, "path", { class: name, d: SHAPES[as](points, at, look) });
    if (!look) return;
    // Black stands for the colour of the text, which the dark theme changes.
    path.style.setProperty("--ink", look.colour === "#000000" ? "currentColor" : look.colour);
    path.classList.toggle("hollow", look.isHollow);
  };

  /** Give the heights that the bands or bars of some points reach. @param {Point[]} points */
  const reach = (points) =>
    points.flatMap(({ y, error }) => [y - ERRORS * error, y + ERRORS * error]);

  /**
   * Fit a linear axis to some values. Its limits are round, so that they seldom move.
   * @type {(title: string, values: number[], label?: (tick: number) => string) => Axis}
   */
  const linearAxis = (title, values, label = plain) => {
    const [low, high] = [Math.min(...values), Math.max(...values)];
    const leastStep = (high - low || 1) / MOST_TICKS;
    const power = 10 ** Math.floor(Math.log10(leastStep));
    const step = power * [1, 2, 5, 10].find((factor) => factor * power >= leastStep);
    const first = Math.floor((2 * low) / step) / 2; // In steps, and to half a step.
    const last = Math.max(Math.ceil((2 * high) / step) / 2, first + 1);
    const ticks = [];
    for (let tick = Math.ceil(first); tick <= last; tick++) {
      ticks.push([tick * step, label(tick * step)]);
    }
    return { title, scale: (value) => value, limits: [first * step, last * step], ticks };
  };

  /** Lay an axis between two places. @type {(axis: Axis, a: number, b: number) => Function} */
  const laidBetween = ({ scale, limits: [low, high] }, start, end) => (value) => {
    const part = (scale(value) - scale(low)) / (scale(high) - scale(low));
    return (start + part * (end - start)).toFixed(1);
  };

  class Plot {
    /**
     * @param {Element} parent
     * @param {string} description For a screen reader.
     */
    constructor(parent, description) {
      this.svg = add(parent, "svg", { role: "img", "aria-label": description });
    }

    /** @param {{width: number, height: number, x: Axis, y: Axis, layers: Layer[]}} picture */
    draw({ width, height, x, y, layers }) {
      const { svg } = this;
      const { left, top } = MARGIN;
      const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom];
      const across = laidBetween(x, left + INSET, right - INSET);
      const up = laidBetween(y, bottom, top);
      const write = (text, x, y, anchor, kind = "") =>
        add(svg, "text", { x, y, "text-anchor": anchor, class: kind }, text);

      svg.replaceChildren();
      svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
      add(svg, "path", { class: "axis", d: `M${left} ${top}V${bottom}H${right}` });
      for (const [value, label] of x.ticks) {
        add(svg, "path", { class: "axis", d: `M${across(value)} ${bottom}v4` });
        write(label, across(value), bottom + 18, "middle");
      }
      for (const [value, label] of y.ticks) {
        add(svg, "path", { class: "axis", d: `M${left} ${up(value)}h-4` });
        write(label, left - 7, Number(up(value)) + 4, "end");
      }
      write(y.title, 4, top - 12, "start");
      write(x.title, (left + right) / 2, bottom + 38, "middle");
      if (x.ends) {
        write(x.ends[0], left, bottom + 38, "start", "aside");
        write(x.ends[1], right, bottom + 38, "end", "aside");
      }

      // An error bar may reach below what can be measured, and then stops at the axis.
      const at = (point, errors) =>
        `${across(point.x)} ${up(Math.max(point.y + errors * point.error, y.limits[0]))}`;
      for (const layer of layers) if (layer.points.length) addLayer(svg, layer, at);
    }
  }

  /** Draw a marker alone, for a legend. @type {(parent: Element, look: Look) => void} */
  const addMarker = (parent, look) => {
    const svg = add(parent, "svg", { viewBox: "-5 -5 10 10", "aria-hidden": true });
    addLayer(svg, { as: "markers", name: "points", points: [{}], look }, () => "0 0");
  };

  globalThis.livePage = { add, addMarker, reach, linearAxis, Plot };
}
