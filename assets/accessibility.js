/* What Dash's controls leave out for screen readers, and what a narrow box leaves out for anyone. */
(() => {
  function mend(root) {
    // The keyboard lands on this input, which Dash hides and leaves nameless.
    for (const input of root.querySelectorAll(".dash-dropdown-focus-target")) {
      const field = input.closest(".field");
      input.removeAttribute("aria-hidden");
      input.setAttribute("aria-label", `${field.querySelector(".label").textContent}: ${field.querySelector(".dash-dropdown").textContent}`);
      input.disabled = field.getAttribute("aria-disabled") === "true";
    }
    for (const picker of root.querySelectorAll(".dash-datepicker-input-wrapper")) picker.setAttribute("role", "combobox");
  }

  // Text that is cut short shows whole on hover.
  document.addEventListener("pointerover", ({ target }) => {
    const text = target.closest?.(".detail, .name, .note, .label, .starred li");
    if (!text || (text.title && !text.dataset.cut)) return;
    if (text.scrollWidth > text.clientWidth) text.title = text.dataset.cut = text.textContent;
    else text.removeAttribute("title");
  });

  const watch = (root) => new MutationObserver(() => mend(root)).observe(root, { childList: true, characterData: true, subtree: true });
  document.addEventListener("nordflow:drawn", () => [...document.querySelectorAll(".filters, #toolbar")].forEach(watch), { once: true });
  document.addEventListener("nordflow:drawn", () => requestAnimationFrame(() => mend(document.querySelector(".filters"))));
})();
