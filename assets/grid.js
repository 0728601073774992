/* How grid cells look, by the `kind` of their column; and rows back from the columns they travel as. */
window.nordflow = window.nordflow || {};

nordflow.grid = (() => {
  const MISSING = "–";
  const PHONE = 600, PHONE_COLUMN = 220;
  const isMissing = (value) => value === null || value === undefined || value === "";
  const text = ({ value }) => (isMissing(value) ? MISSING : String(value));

  function number(decimals, more = {}) {
    const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
    const format = new Intl.NumberFormat("en-US", { ...digits, signDisplay: "negative", ...more });
    return {
      valueFormatter: ({ value }) => (isMissing(value) ? MISSING : format.format(value)),
      cellClass: "number",
      headerClass: "ag-right-aligned-header",
      sortingOrder: ["desc", "asc", null],
    };
  }

  function heat({ value }) {
    // The root spreads the many small PTDFs over more of the scale.
    const share = Math.round(Math.sqrt(Math.min(1, Math.abs(value || 0))) * 55);
    const pole = value > 0 ? "positive" : "negative";
    return { backgroundColor: share ? `color-mix(in srgb, var(--${pole}) ${share}%, transparent)` : "" };
  }

  const make = (...parts) => React.createElement(...parts);
  const anchor = (href, more, ...label) => make("a", { href: nordflow.address.resolve(href), "data-href": href, tabIndex: -1, draggable: false, ...more }, ...label);

  function cnecCell({ value, data }) {
    if (isMissing(value)) return MISSING;
    const { stars = [], aliases = {} } = nordflow.labels || {};
    const lines = [data["cnecName.first"], data["cnecName.second"]];
    const [first, second] = Object.hasOwn(aliases, data.mrId) ? [aliases[data.mrId], lines.join(" ")] : lines;
    const href = data["cnecName.href"] ?? "/cnec?" + new URLSearchParams({ cnec: data.mrId || value });
    const star = stars.includes(data.mrId) ? "★ " : "";
    return anchor(href, { className: "cnec-name" }, make("span", null, star + first), second && " ", second && make("small", null, second));
  }

  const placeIn = ({ api, value }) => sentTo(api).places[value];

  function linkCell(cell) {
    const href = cell.data[`${cell.colDef.field}.href`] ?? (cell.colDef.type.includes("place") && placeIn(cell)?.href);
    return href ? anchor(href, null, cell.valueFormatted) : cell.valueFormatted;
  }

  /** A heading with a link to its border's page. Without React, which would draw each heading a frame late. */
  class BorderHeading {
    init({ displayName, href }) {
      const link = Object.assign(document.createElement("a"), { href: nordflow.address.resolve(href), tabIndex: -1, title: "This border's page" });
      link.dataset.href = href;
      // Or the heading would sort, too.
      link.addEventListener("click", (event) => {
        event.stopPropagation();
        if (event.ctrlKey || event.metaKey) return;
        event.preventDefault();
        nordflow.address.visit(nordflow.address.resolve(href));
      });
      const [name, unit = ""] = displayName.split(/(?= \()/);
      link.append(name);
      this.gui = document.createElement("span");
      this.gui.append(link, unit);
    }

    getGui() {
      return this.gui;
    }
  }

  // For each row, its id in the grid and its index in the columns that it came in.
  const places = new WeakMap();
  let lastId = 0;
  const plain = { valueFormatter: text, tooltipValueGetter: ({ value }) => (String(value).length > 12 ? value : null) };
  const OPTIONS = {
    columnTypes: {
      id: number(0, { useGrouping: false }),
      quantity: number(0),
      price: number(2),
      share: number(1, { style: "percent" }),
      ptdf: { ...number(5), cellStyle: heat },
      flag: { valueFormatter: ({ value }) => (isMissing(value) ? MISSING : value ? "✓" : "✗"), cellClass: "flag" },
      time: { valueFormatter: text, cellClass: "stamp" },
      text: plain,
      contingencies: plain,
      cnec: { cellRenderer: cnecCell },
      link: { cellRenderer: linkCell },
      place: { cellRenderer: linkCell, valueFormatter: (cell) => placeIn(cell)?.text ?? text(cell), tooltipValueGetter: (cell) => placeIn(cell)?.text },
    },
    defaultColDef: { cellDataType: false, wrapHeaderText: true, lockPinned: true },
    rowClassRules: { marked: "params.data.marked === true" },
    suppressFieldDotNotation: true,
    onNewColumnsLoaded: ({ api }) => api.isDestroyed() || columnsLoaded(api),
    isExternalFilterPresent: (grid) => nordflow.gridFilters.isPresent(grid),
    suppressDragLeaveHidesColumns: true,
    suppressPaginationPanel: true,
    paginationPageSizeSelector: false,
    animateRows: false,
    rowBuffer: 1,
    tooltipShowDelay: 400,
  };

  /** Each row gets the id of the one that now stands where it will, so that the painted cells are used again. */
  function records(api, { count, columns }) {
    const entries = Object.entries(columns);
    const blank = Object.fromEntries(entries.map(([name]) => [name, null]));
    const rows = Array.from({ length: count }, (_, index) => {
      const row = { ...blank };
      for (const [name, values] of entries) row[name] = values[index];
      return row;
    });
    const ids = [];
    api.forEachNodeAfterFilterAndSort(({ id }) => ids.push(id));
    likelyOrder(api, count, columns).forEach((index, rank) => places.set(rows[index], { index, id: ids[rank] ?? String(++lastId) }));
    return rows;
  }

  /** A guess, good for figures. The grid does the real sorting. */
  function likelyOrder(api, count, columns) {
    const order = Array.from({ length: count }, (_, index) => index);
    const sorted = api.getColumns().find((column) => column.getSort());
    const values = columns[sorted?.getColId()];
    const [sign, size] = [sorted?.getSort() === "desc" ? -1 : 1, (index) => values[index] ?? -Infinity];
    return values ? order.sort((a, b) => sign * (size(a) - size(b)) || 0) : order;
  }

  /** A column as this screen needs it. On a phone a pinned one would leave no room for the rest. */
  function fitted({ headerHref, ...definition }, factor) {
    if (definition.children) return { ...definition, children: definition.children.map((child) => fitted(child, factor)) };
    const widest = Math.max(innerWidth * 0.3, PHONE_COLUMN);
    for (const key of ["initialWidth", "minWidth"]) if (key in definition) definition[key] = Math.round(Math.min(definition[key] * factor, widest));
    if (innerWidth < PHONE) definition.initialPinned = null;
    if (headerHref) definition.headerComponentParams = { innerHeaderComponent: BorderHeading, innerHeaderComponentParams: { href: headerHref } };
    return definition;
  }

  // Fixed, since measuring each header would lay the page out once per column.
  const heights = (factor, hasNames) => ({
    rowHeight: Math.round((hasNames ? 36 : 27) * factor),
    headerHeight: Math.round(38 * factor),
    groupHeaderHeight: Math.round(26 * factor),
  });

  // Rows go through the grid's own interface: as a prop, Dash would copy and compare each of them.
  const latest = new Map();
  const apis = new Map();
  const fed = new WeakMap();

  const idOf = (api) => api.getGridOption("context").id;
  const sentTo = (api) => latest.get(idOf(api));
  const rootOf = (api) => (api.isDestroyed() ? null : document.getElementById(idOf(api)));
  const all = () => [...apis.values()].filter(rootOf);

  /** A new grid is announced to the scripts that give it its tools. */
  function columnsLoaded(api) {
    const isNew = apis.get(idOf(api)) !== api;
    apis.set(idOf(api), api);
    if (isNew) document.dispatchEvent(new CustomEvent("nordflow:grid", { detail: api }));
    nordflow.gridLayout.restore(api);
    feed(api);
  }

  function feed(api) {
    const before = fed.get(api);
    const rows = !api.isDestroyed() && sentTo(api);
    if (!rows || rows === before) return;
    fed.set(api, rows);
    const changed = before && changedColumns(before, rows);
    if (changed && !changed.includes("marked")) overwrite(api, rows, changed);
    else api.setGridOption("rowData", records(api, rows));
    // A link depends on more than its cell's value.
    const relinked = !changed || before.labels !== rows.labels || changed.some((name) => /^(mrId|cnecName\..*|.*\.href)$/.test(name));
    if (before && relinked) api.refreshCells({ columns: linkColumns(api), force: true });
    // Scroll only when the mark moves, so that a refresh leaves the user where they were.
    const [was, is] = [before, rows].map((each) => each?.columns.marked?.indexOf(true) ?? -1);
    if (is >= 0 && is !== was) setTimeout(() => api.isDestroyed() || api.ensureNodeVisible(({ data }) => data.marked === true, "middle"), 50);
  }

  /** Null unless both have the same shape. */
  function changedColumns(before, rows) {
    const names = Object.keys(rows.columns);
    if (before.count !== rows.count || String(Object.keys(before.columns)) !== String(names)) return null;
    return names.filter((name) => {
      const old = before.columns[name];
      return rows.columns[name].some((value, n) => value !== old[n]);
    });
  }

  /** From one MTU to the next most columns stay the same, and the grid need not look at those. */
  function overwrite(api, { columns }, names) {
    if (!names.length) return;
    api.forEachNode(({ data }) => {
      const { index } = places.get(data);
      for (const name of names) data[name] = columns[name][index];
    });
    api.refreshClientSideRowModel(api.isAnyFilterPresent() ? "filter" : "sort");
    api.refreshCells({ columns: names.filter((name) => api.getColumn(name)) });
  }

  const linkColumns = (api) => api.getColumns().filter((column) => column.getColDef().cellRenderer);

  /** The props that dash-ag-grid wants, from those that the server sent. */
  function props({ rowData, ...sent }, afresh) {
    const factor = nordflow.theme.scale();
    latest.set(sent.id, { ...rowData, labels: JSON.stringify(nordflow.labels) });
    if (!afresh && apis.has(sent.id)) feed(apis.get(sent.id));
    return {
      ...sent,
      columnDefs: sent.columnDefs.map((definition) => fitted(definition, factor)),
      getRowId: "placeOf(params.data)",
      // Or dash-ag-grid lays the columns out once more, from a state that it was never given.
      updateColumnState: true,
      dashGridOptions: {
        ...OPTIONS,
        ...heights(factor, "cnecName" in rowData.columns),
        doesExternalFilterPass: ({ data }) => nordflow.gridFilters.passes(apis.get(sent.id), data),
        ...sent.dashGridOptions,
      },
    };
  }

  window.dashAgGridFunctions = { placeOf: (row) => places.get(row).id };
  return { props, all, rootOf, sentTo };
})();
