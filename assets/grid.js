/* How grid cells look, by the `kind` of their column; and rows back from the columns they travel as. */
window.nordflow = window.nordflow || {};

nordflow.grid = (() => {
  const MISSING = "–";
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

  const anchor = (href, label) => React.createElement("a", { href: nordflow.address.resolve(href), "data-href": href, tabIndex: -1 }, label);

  function cnecCell({ value, data }) {
    if (isMissing(value)) return MISSING;
    const { stars = [], aliases = {} } = nordflow.labels || {};
    const name = Object.hasOwn(aliases, data.mrId) ? `${aliases[data.mrId]} (${value})` : value;
    const href = data.href || "/cnec?" + new URLSearchParams({ cnec: data.mrId || value });
    return anchor(href, (stars.includes(data.mrId) ? "★ " : "") + name);
  }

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
      link: { cellRenderer: (cell) => (cell.data.href ? anchor(cell.data.href, cell.valueFormatted) : cell.valueFormatted) },
    },
    defaultColDef: { cellDataType: false, wrapHeaderText: true, autoHeaderHeight: true },
    rowClassRules: { marked: "params.data.marked === true" },
    suppressFieldDotNotation: true,
    suppressDragLeaveHidesColumns: true,
    enableCellTextSelection: true,
    animateRows: false,
    rowBuffer: 2,
    tooltipShowDelay: 400,
  };

  function records({ count, columns }) {
    const entries = Object.entries(columns);
    return Array.from({ length: count }, (_, index) => {
      const row = {};
      for (const [name, values] of entries) row[name] = values[index];
      return row;
    });
  }

  function scaled(definition, factor) {
    if (definition.children) return { ...definition, children: definition.children.map((c) => scaled(c, factor)) };
    const sizes = ["initialWidth", "minWidth"].filter((key) => key in definition);
    return { ...definition, ...Object.fromEntries(sizes.map((key) => [key, Math.round(definition[key] * factor)])) };
  }

  const lastMarked = new Map();

  /** Scroll only when the mark moves, so that a refresh leaves the user where they were. */
  function showMarked(id, index) {
    if (lastMarked.get(id) === index && document.getElementById(id)) return;
    lastMarked.set(id, index);
    if (index < 0) return;
    const reveal = (api) => api.isDestroyed() || api.ensureNodeVisible((node) => node.data.marked === true, "middle");
    setTimeout(() => dash_ag_grid.getApiAsync(id).then((api) => setTimeout(reveal, 30, api), () => {}), 30);
  }

  /** The props that dash-ag-grid wants, from those that the server sent. */
  function props(sent) {
    const factor = nordflow.theme.scale();
    showMarked(sent.id, (sent.rowData.columns.marked || []).indexOf(true));
    return {
      ...sent,
      rowData: records(sent.rowData),
      columnDefs: sent.columnDefs.map((definition) => scaled(definition, factor)),
      dashGridOptions: { ...OPTIONS, ...sent.dashGridOptions },
    };
  }

  return { props };
})();
