/* The bar under each grid, which says what is shown and holds its tools; and the panel that a tool opens. */
window.nordflow = window.nordflow || {};

nordflow.gridBar = (() => {
  const GAP = 6;
  let panel = null;

  function element(tag, properties = {}, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children.filter(Boolean));
    return made;
  }

  const button = (label, onclick, more = {}) => element("button", { type: "button", className: "button", onclick, ...more }, label);
  const part = (api, name) => nordflow.grid.rootOf(api)?.querySelector(`.grid-bar .${name}`);

  /** A title that tells the column from others of the same name. */
  function titleOf(column) {
    const group = column.getOriginalParent()?.getColGroupDef()?.headerName;
    return { group: group ?? "", title: column.getColDef().headerName };
  }

  function close() {
    if (panel?.matches(":popover-open")) panel.hidePopover();
  }

  /** Beside `opener`, on the side that has more room. */
  function open(opener, label, ...content) {
    panel?.remove();
    panel = element("div", { popover: "auto", className: "grid-panel", role: "dialog", ariaLabel: label }, ...content);
    document.body.append(panel);
    const { top, bottom, right } = opener.getBoundingClientRect();
    const isAbove = top > innerHeight - bottom;
    panel.style[isAbove ? "bottom" : "top"] = `${(isAbove ? innerHeight - top : bottom) + GAP}px`;
    panel.style.maxHeight = `${(isAbove ? top : innerHeight - bottom) - 2 * GAP}px`;
    panel.showPopover();
    panel.style.left = `${Math.max(GAP, right - panel.offsetWidth)}px`;
    panel.querySelector("select, input")?.focus();
  }

  function count(api) {
    const [shown, all] = [api.getDisplayedRowCount(), nordflow.grid.sentTo(api).count];
    const whole = `${all.toLocaleString("en-US")} ${all === 1 ? "row" : "rows"}`;
    const text = shown === all ? whole : `${shown.toLocaleString("en-US")} of ${whole}`;
    const place = part(api, "count");
    if (place && place.textContent !== text) place.textContent = text;
  }

  document.addEventListener("nordflow:grid", ({ detail: api }) => {
    const tool = (label, title, use) => button(label, ({ target }) => use(api, target), { title, name: label.toLowerCase() });
    const bar = element(
      "div",
      { className: "grid-bar" },
      element("span", { className: "count" }),
      element("span", { className: "conditions" }),
      element("span", { className: "said", role: "status" }),
      tool("Filter", "Keep the rows whose figure lies within limits", nordflow.gridFilters.edit),
      tool("Columns", "Choose the columns to show", nordflow.gridLayout.choose),
      tool("Copy", "The selected block, or else every row shown, with headings", nordflow.gridSelection.copyWithHeadings),
    );
    const root = nordflow.grid.rootOf(api);
    root.querySelector(".grid-bar")?.remove();
    root.append(bar);
    api.addEventListener("modelUpdated", () => api.isDestroyed() || count(api));
    api.addEventListener("gridPreDestroyed", close);
  });

  return { element, button, part, titleOf, open, close };
})();
