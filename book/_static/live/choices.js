// The curves that a reader may add to each figure, and the checks on what they type.
"use strict";
{
  const { plain } = globalThis.liveModel;

  const N = 32;
  const LARGEST_ENTRY = 5; // Larger ones need such short steps that a run would drag.
  const MOST_REWIRED = 19; // A wider band has more links than there are places outside it.

  /**
   * @typedef {object} Field
   * @property {string} label
   * @property {number} min
   * @property {number} max
   * @property {number} step What the arrow keys add.
   */

  const ENTRY = { min: -LARGEST_ENTRY, max: LARGEST_ENTRY, step: 0.5 };

  /** @type {Record<string, Field>} */
  const FIELDS = {
    k: { label: "Diagonals k", min: 1, max: 2 * N - 1, step: 2 },
    p: { label: "Probability p", min: 0, max: 1, step: 0.05 },
    q: { label: "Probability q", min: 0, max: 1, step: 0.05 },
    width: { label: "Width Δ", min: 0, max: 2 * (LARGEST_ENTRY - 1), step: 0.5 },
    low: { label: "Lowest entry", ...ENTRY },
    high: { label: "Highest entry", ...ENTRY },
  };

  /**
   * A kind of family, what it is called, and the first value of each of its FIELDS.
   * @typedef {{kind: string, noun: string, values: Record<string, number>}} Choice
   */

  const NEG = { low: -1.5, high: -0.5 };
  const MID = { low: -0.5, high: 0.5 };
  const POS = { low: 0.5, high: 1.5 };
  /** @type {(values: Record<string, number>) => Choice} */
  const band = (values) => ({ kind: "Banded", noun: "band", values });
  /** @type {(values: Record<string, number>) => Choice} */
  const sparse = (values) => ({ kind: "Sparse", noun: "sparse matrix", values });

  /** By the number of the figure. @type {Record<number, Choice[]>} */
  const CHOICES = {
    2: [{ kind: "Diagonal", noun: "diagonal matrix", values: { low: -1, high: 0.1 } }],
    3: [band({ k: 5, ...NEG })],
    4: [band({ k: 5, ...MID })],
    5: [band({ k: 5, ...POS })],
    6: [band({ k: 7, ...POS })],
    7: [band({ k: 7, width: 3 })],
    8: [sparse({ p: 0.15, ...NEG })],
    9: [band({ k: 7, ...NEG }), sparse({ p: 0.2, ...NEG })],
    10: [{ kind: "Rewired", noun: "rewired band", values: { k: 7, q: 0.1, ...NEG } }],
  };

  /** Say what is wrong with some values, if anything. @type {(choice: Choice) => string} */
  const faultIn = ({ kind, values }) => {
    for (const [name, value] of Object.entries(values)) {
      const { label, min, max } = FIELDS[name];
      const isInRange = value >= min && value <= max; // NaN is not.
      if (!isInRange) return `${label} must be a number from ${plain(min)} to ${plain(max)}.`;
    }
    const { k = 1, q, low, high } = values;
    if (k % 2 !== 1) return "k must be odd: the main diagonal, and as many on each side.";
    if (low > high) return "The lowest entry must not be above the highest.";
    if (kind === "Rewired" && q > 0 && k > MOST_REWIRED) {
      return `k must be at most ${MOST_REWIRED}, or there is no room for the links that move.`;
    }
    return "";
  };

  /**
   * Give the family that sound values stand for, and a name for its curve.
   * @type {(choice: Choice) => {label: string, families: Family[]}}
   */
  const curveOf = ({ kind, noun, values }) => {
    const { width, low = -1 - width / 2, high = -1 + width / 2, ...shape } = values;
    const parts = Object.entries(shape).map(([name, value]) => `${name} = ${plain(value)}`);
    if (width !== undefined) parts.push(`Δ = ${plain(width)}`);
    return {
      label: `${parts.join(", ") || noun} in (${plain(low)}, ${plain(high)})`,
      families: [{ kind, n: N, ...shape, interval: [low, high] }],
    };
  };

  Object.assign(globalThis.liveModel, { FIELDS, CHOICES, faultIn, curveOf });
}
