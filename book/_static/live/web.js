// The two pictures of the front page's experiment: a community as a web, and ρ(G).
"use strict";
{
  const { document } = globalThis;
  const { N } = globalThis.liveModel;

  /** @type {(parent: Element, tag: string, attributes: object, text?: string) => SVGElement} */
  const add = (parent, tag, attributes, text = "") => {
    const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    node.textContent = text;
    return parent.appendChild(node);
  };

  /** Species round a circle, each with an area in proportion to its frequency. */
  class WebPicture {
    /** @param {Element} parent */
    constructor(parent) {
      const label = `A web of ${N} species, whose dots grow and shrink with their frequencies`;
      const svg = add(parent, "svg", {
        viewBox: "-160 -140 320 280",
        role: "img",
        "aria-label": label,
      });
      const arrow = add(svg, "marker", {
        id: "live-arrow",
        viewBox: "0 -3 8 6",
        refX: 24,
        markerWidth: 6,
        markerHeight: 4.5,
        markerUnits: "userSpaceOnUse",
        orient: "auto",
      });
      add(arrow, "path", { d: "M0 -3 8 0 0 3z" });
      this.layer = add(svg, "g", {});
    }

    /** Draw a new community. A row's ends are left apart, at the top. */
    begin({ A }, hasEnds) {
      const gap = hasEnds ? 6 : 0; // In places. A narrow gap would pass for a ring.
      const places = A.map((_, i) => {
        const turn = (2 * Math.PI * (i + (1 + gap) / 2)) / (N + gap);
        return [120 * Math.sin(turn), -120 * Math.cos(turn)];
      });
      this.layer.replaceChildren();
      if (hasEnds) add(this.layer, "text", { y: -104, class: "aside ends" }, "the row's ends");
      this.links = [];
      for (const [i, [x, y]] of places.entries()) {
        for (const [j, [u, v]] of places.entries()) {
          const isMutual = A[j][i] !== 0;
          if (A[i][j] === 0 || (isMutual && i <= j)) continue;
          // Bending toward the centre keeps a link clear of the dots that it passes.
          const pull = 0.5 - Math.min(Math.hypot(x - u, y - v) / 450, 0.2);
          const path = add(this.layer, "path", {
            d: `M${u} ${v}Q${pull * (x + u)} ${pull * (y + v)} ${x} ${y}`,
            "marker-end": isMutual ? "none" : "url(#live-arrow)",
          });
          this.links.push({ i, j, path });
        }
      }
      this.dots = places.map(([cx, cy]) => add(this.layer, "circle", { cx, cy }));
    }

    /** Resize the dots, hollow out the extinct, and fade their links. */
    show({ x, alive }) {
      for (const [i, dot] of this.dots.entries()) {
        dot.setAttribute("r", Math.max(2.5, 30 * Math.sqrt(x[i])));
        dot.classList.toggle("extinct", !alive[i]);
      }
      for (const { i, j, path } of this.links) {
        path.setAttribute("class", ["link gone", "link faint", "link"][alive[i] + alive[j]]);
      }
    }
  }

  // The lower half of the bins' edges, as percentiles. They narrow toward the ends of the curve.
  const EDGES = [0.5, 1.5, 3, 6, 10, 16, 23, 31, 40];
  const FEWEST_IN_A_BIN = 100;
  const FRAME = { left: 46, right: 314, top: 26, bottom: 236 };
  const RAREST = 0.0015; // The rank at the frame's left edge.

  // Ranks serve every choice and both units, and a logit scale gives room to the extremes.
  const logit = (share) => Math.log(share / (1 - share));
  const across = (rank) => {
    const part = (1 - logit(rank) / logit(RAREST)) / 2;
    return FRAME.left + part * (FRAME.right - FRAME.left);
  };

  /** Give a tally's curve in as many bins as it can fill, or none if it has too few species. */
  const binsOf = (tally) => {
    const lower = EDGES.filter((edge) => (edge / 100) * N * tally.communities >= FEWEST_IN_A_BIN);
    const upper = lower.map((edge) => 100 - edge).reverse();
    return lower.length ? tally.groups([...lower, 50, ...upper]) : [];
  };

  /** The chance of survival against the rank by mean attitude, over that of an earlier choice. */
  class CurvePicture {
    /** @param {Element} parent */
    constructor(parent) {
      const { left, right, top, bottom } = FRAME;
      const label = "The chance of survival from egoists to altruists, in the communities so far";
      const svg = add(parent, "svg", { viewBox: "0 0 320 280", role: "img", "aria-label": label });
      const write = (x, y, anchor, text, kind = "") =>
        add(svg, "text", { x, y, "text-anchor": anchor, class: kind }, text);

      add(svg, "path", { class: "axis", d: `M${left} ${top}V${bottom}H${right}` });
      for (const percent of [1, 10, 50, 90, 99]) {
        add(svg, "path", { class: "axis", d: `M${across(percent / 100)} ${bottom}v4` });
        write(across(percent / 100), bottom + 18, "middle", `${percent}%`);
      }
      write(4, top - 12, "start", "chance of survival");
      write(across(0.5), bottom + 38, "middle", "rank by altruism");
      write(left, bottom + 38, "start", "egoists", "aside");
      write(right, bottom + 38, "end", "altruists", "aside");
      this.ticks = add(svg, "g", {});
      this.parts = {};
      for (const name of ["earlier", "band", "average", "curve", "tip"]) {
        this.parts[name] = add(svg, "path", { class: name });
      }
    }

    /** Fit the vertical axis to some bins, in whole tenths, and give the height of any chance. */
    fit(bins) {
      const reach = bins.flatMap(({ rho, error }) => [rho - 2 * error, rho + 2 * error]);
      const chances = bins.length ? reach : [0.2, 0.5];
      const lowest = Math.max(Math.floor(10 * Math.min(...chances, 0.9)), 0);
      const highest = Math.min(Math.ceil(10 * Math.max(...chances, 0.1)), 10);
      const { left, top, bottom } = FRAME;
      const up = (rho) => bottom + ((top - bottom) * (10 * rho - lowest)) / (highest - lowest);
      this.ticks.replaceChildren();
      for (let tenth = lowest; tenth <= highest; tenth++) {
        const y = up(tenth / 10);
        add(this.ticks, "path", { class: "axis", d: `M${left} ${y}h-4` });
        add(this.ticks, "text", { x: left - 7, y: y + 4, "text-anchor": "end" }, `${10 * tenth}%`);
      }
      return up;
    }

    /** Draw a tally's curve, in a band of two standard errors, over its average. */
    show(tally, earlierTally) {
      const bins = binsOf(tally);
      const earlier = earlierTally ? binsOf(earlierTally) : [];
      const up = this.fit([...bins, ...earlier]);
      const line = (bins, errors = 0) =>
        bins.map(({ rank, rho, error }) => `${across(rank)} ${up(rho + errors * error)}`);

      const paths = {};
      if (earlier.length) paths.earlier = `M${line(earlier)}`;
      if (bins.length) {
        paths.band = `M${line(bins, 2)} ${line(bins, -2).reverse()}z`;
        paths.average = `M${FRAME.left} ${up(tally.groups([])[0].rho)}H${FRAME.right}`;
        paths.curve = `M${line(bins)}`;
      }
      if (bins.length === 2 * (EDGES.length + 1)) paths.tip = `M${line(bins).at(-1)}h0`;
      for (const [name, part] of Object.entries(this.parts)) {
        part.setAttribute("d", paths[name] ?? "");
      }
    }
  }

  globalThis.livePictures = { WebPicture, CurvePicture };
}
