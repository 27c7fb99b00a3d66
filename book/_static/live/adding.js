// The form with which a reader adds a curve of their own.
"use strict";
{
  const { document } = globalThis;
  const { FIELDS, faultIn, curveOf } = globalThis.liveModel;

  /** @type {(name: string, value: number) => string} */
  const field = (name, value) => {
    const { label, min, max, step } = FIELDS[name];
    const limits = `min="${min}" max="${max}" step="${step}"`;
    return `<label>${label} <input type="number" name="${name}" value="${value}" ${limits}></label>`;
  };

  /**
   * @param {Choice} choice
   * @param {(curve: {label: string, families: Family[]}) => string} add Adds it, or says why not.
   * @returns {HTMLFormElement}
   */
  const addingForm = (choice, add) => {
    const form = document.createElement("form");
    form.className = "controls adding";
    form.noValidate = true; // The steps are only for the arrow keys, and `faultIn` says more.
    form.autocomplete = "off";
    form.setAttribute("aria-label", `Your own ${choice.noun}`);
    form.innerHTML = `
      ${Object.entries(choice.values).map((entry) => field(...entry)).join("")}
      <button>Add this ${choice.noun}</button>
      <p role="alert"></p>`;
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      const inputs = [...form.querySelectorAll("input")];
      const values = Object.fromEntries(inputs.map((input) => [input.name, input.valueAsNumber]));
      const typed = { ...choice, values };
      const curve = curveOf(typed);
      const fault = faultIn(typed) || add(curve);
      const answer = form.querySelector("p");
      answer.textContent = fault || `Added above: ${curve.label}.`;
      answer.classList.toggle("fault", Boolean(fault));
    });
    return form;
  };

  Object.assign(globalThis.livePage, { addingForm });
}
