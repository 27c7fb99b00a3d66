// One community, drawn as a web.
"use strict";
{
  const { add } = globalThis.livePage;

  /** Species round a circle, each with an area in proportion to its frequency. */
  class WebPicture {
    /** @param {Element} parent */
    constructor(parent) {
      const label = "A web of species, whose dots grow and shrink with their frequencies";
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

    /**
     * Draw a new community. A row's ends are left apart, at the top.
     * @type {(community: Community, hasEnds: boolean) => void}
     */
    begin({ A }, hasEnds) {
      const gap = hasEnds ? 6 : 0; // In places. A narrow gap would pass for a ring.
      const places = A.map((_, i) => {
        const turn = (2 * Math.PI * (i + (1 + gap) / 2)) / (A.length + gap);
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

    /** Resize the dots, hollow out the extinct, and fade their links. @param {Community} now */
    show(now) {
      const { x, alive } = now;
      for (const [i, dot] of this.dots.entries()) {
        dot.setAttribute("r", Math.max(2.5, 30 * Math.sqrt(x[i])));
        dot.classList.toggle("extinct", !alive[i]);
      }
      for (const { i, j, path } of this.links) {
        path.setAttribute("class", ["link gone", "link faint", "link"][alive[i] + alive[j]]);
      }
    }
  }

  Object.assign(globalThis.livePage, { WebPicture });
}
