// The points of a rerun as CSV, in the columns of the book's own files and a few more.
"use strict";
{
  const { bookAt } = globalThis.liveModel;

  const BYTE_ORDER_MARK = "\ufeff"; // Without it, Excel misreads Δ and ρ.
  const HEADER = "panel,series,x_is,x,y_is,y,standard_error,realizations," +
    "x_standard_error,bin_from,bin_to,book_y,book_standard_error,seed";

  /** @type {(value?: string | number) => string} */
  const cell = (value = "") => {
    if (typeof value === "number") return String(Number(value.toPrecision(6)));
    return value.includes(",") ? `"${value}"` : value;
  };

  /** @type {(rerun: Rerun) => string} */
  const asCsv = ({ panels, seed }) => {
    const lines = [HEADER];
    for (const [place, { xTitle, yTitle, curves }] of panels.entries()) {
      for (const { label, book, points } of curves) {
        for (const point of points) {
          const theirs = book ? bookAt(book, point) : {};
          const ours = [xTitle, point.x, yTitle, point.y, point.error, point.communities];
          const rest = [point.xError, point.from, point.to, theirs.y, theirs.error, String(seed)];
          lines.push(["abc"[place], label, ...ours, ...rest].map((value) => cell(value)).join());
        }
      }
    }
    return `${BYTE_ORDER_MARK}${lines.join("\n")}\n`;
  };

  Object.assign(globalThis.liveModel, { asCsv });
}
