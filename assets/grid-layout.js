/* Which columns a grid shows, in what order and width, and its sorting. The browser keeps what the user changed. */
window.nordflow = window.nordflow || {};

nordflow.gridLayout = (() => {
  const keyOf = (api) => `grid ${nordflow.drawn.path} ${api.getGridOption("context").id}`;

  function kept(api) {
    try {
      return JSON.parse(localStorage.getItem(keyOf(api))) ?? {};
    } catch {
      return {};
    }
  }

  function keep(api, changes) {
    try {
      localStorage.setItem(keyOf(api), JSON.stringify({ ...kept(api), ...changes }));
    } catch {
      nordflow.gridBar.part(api, "said").textContent = "This browser cannot keep the layout";
    }
  }

  function restore(api) {
    const { widths = {}, hidden = {}, sort, order } = kept(api);
    const sized = Object.entries(widths).map(([colId, width]) => ({ colId, width: Math.round(width * nordflow.theme.scale()), flex: null }));
    const chosen = Object.entries(hidden).map(([colId, hide]) => ({ colId, hide }));
    for (const state of [sized, chosen]) if (state.length) api.applyColumnState({ state });
    if (order) api.applyColumnState({ state: inOrder(api, order).map((colId) => ({ colId })), applyOrder: true });
    // Where the sorted column is gone, the page's own sorting is better than none.
    if (sort?.every(({ colId }) => api.getColumn(colId))) api.applyColumnState({ state: sort, defaultState: { sort: null } });
  }

  /** Columns that the kept order does not know stay where the page put them. */
  function inOrder(api, order) {
    const known = order.filter((name) => api.getColumn(name));
    const next = known.values();
    return api.getColumns().map((column) => (known.includes(column.getColId()) ? next.next().value : column.getColId()));
  }

  function show(api, columns, isShown) {
    api.setColumnsVisible(columns, isShown);
    keep(api, { hidden: { ...kept(api).hidden, ...Object.fromEntries(columns.map((column) => [column.getColId(), !isShown])) } });
  }

  function reset(api) {
    localStorage.removeItem(keyOf(api));
    api.resetColumnState();
    nordflow.gridBar.close();
  }

  function choose(api, opener) {
    const { element, button, open, titleOf } = nordflow.gridBar;
    const ticks = new Map();
    const refresh = () =>
      ticks.forEach((columns, box) => {
        box.checked = columns.every((column) => column.isVisible());
        box.indeterminate = !box.checked && columns.some((column) => column.isVisible());
      });

    function tick(label, columns, name = "") {
      const box = element("input", { type: "checkbox", name });
      box.addEventListener("change", () => {
        show(api, columns, box.checked);
        refresh();
      });
      ticks.set(box, columns);
      return element("label", { className: "tick" }, box, label);
    }

    const groups = [...Map.groupBy(api.getColumns(), (column) => titleOf(column).group)].map(([group, columns]) => {
      const each = columns.map((column) => tick(titleOf(column).title, [column], column.getColId()));
      return element("fieldset", {}, element("legend", {}, tick(group || "Columns", columns)), ...each);
    });
    refresh();
    const back = button("Reset layout", () => reset(api), { name: "reset", title: "The page's own columns, widths and sorting" });
    open(opener, "Columns", element("div", { className: "columns" }, ...groups), back);
  }

  document.addEventListener("nordflow:grid", ({ detail: api }) => {
    const on = (type, sources, changes) =>
      api.addEventListener(type, (event) => {
        if (sources.includes(event.source) && event.finished !== false && !api.isDestroyed()) keep(api, changes(event));
      });
    on("sortChanged", ["uiColumnSorted"], () => ({
      sort: api.getColumnState().flatMap(({ colId, sort, sortIndex }) => (sort ? { colId, sort, sortIndex } : [])),
    }));
    on("columnMoved", ["uiColumnMoved"], () => ({ order: api.getColumnState().map(({ colId }) => colId) }));
    on("columnResized", ["uiColumnResized", "autosizeColumns"], ({ columns }) => {
      const fixed = (columns ?? []).filter((column) => !column.getFlex());
      const widths = fixed.map((column) => [column.getColId(), column.getActualWidth() / nordflow.theme.scale()]);
      return { widths: { ...kept(api).widths, ...Object.fromEntries(widths) } };
    });
  });

  return { restore, choose };
})();
