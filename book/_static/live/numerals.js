// Numbers as the reader sees them.
"use strict";
{
  /** @type {(number: number) => string} */
  const count = (number) => Math.round(number).toLocaleString("en");

  /** @type {(share: number) => string} */
  const percent = (share) => `${Math.round(100 * share)}%`;

  /** Leave no trace of rounding, and use a true minus sign. @type {(number: number) => string} */
  const plain = (number) => String(Number(number.toPrecision(12))).replace("-", "−");

  Object.assign(globalThis.liveModel, { count, percent, plain });
}
