/* A report on paper. A grid paints only the rows in sight, and a chart keeps the size and colours of the
 * screen, so each gets a copy for as long as the printing lasts. Nothing here may wait: the browser does not.
 */
(() => {
  const PAGE_WIDTH = 1010, CHART_HEIGHT = 230;
  let copies = [];

  function tableOf(api) {
    const table = document.createElement("table");
    const columns = api.getAllDisplayedColumns();
    const add = (row, tag, text) =>
      columns.forEach((column) => {
        const cell = row.appendChild(document.createElement(tag));
        cell.className = column.getColDef().cellClass ?? "";
        cell.dataset.field = column.getColId();
        cell.textContent = text(column);
      });
    const filters = nordflow.gridFilters.descriptions(api);
    if (filters.length) table.createCaption().textContent = `Only the rows with ${filters.join(" and ")}`;
    add(table.createTHead().insertRow(), "th", (column) => column.getColDef().headerName);
    const body = table.createTBody();
    api.forEachNodeAfterFilterAndSort((rowNode) =>
      add(body.insertRow(), "td", (colKey) => api.getCellValue({ rowNode, colKey, useFormatter: true })),
    );
    return table;
  }

  function* components(node) {
    if (Array.isArray(node)) for (const child of node) yield* components(child);
    else if (node?.props) yield* [node, ...components(node.props.children)];
  }

  function place(original, copy) {
    copy.classList.add("printed");
    original.after(copy);
    copies.push(copy);
    return copy;
  }

  function clear() {
    for (const copy of copies) {
      if (copy.classList.contains("js-plotly-plot")) Plotly.purge(copy);
      copy.remove();
    }
    copies = [];
  }

  function copyAll() {
    clear();
    if (nordflow.drawn?.path !== "/reports") return;
    for (const { type, props } of components(nordflow.drawn.regions.content.tree)) {
      if (type === "AgGrid") place(document.getElementById(props.id), tableOf(dash_ag_grid.getApi(props.id)));
      if (type !== "Graph") continue;
      const chart = document.getElementById(`${props.id.chart}-chart`);
      const width = chart.closest(".row:not(:has(.grid))") ? PAGE_WIDTH / 2 - 10 : PAGE_WIDTH;
      const { data, layout } = nordflow.theme.styledFigure(props.figure);
      Plotly.newPlot(place(chart, document.createElement("div")), data, { ...layout, width, height: CHART_HEIGHT }, { staticPlot: true });
    }
  }

  // Once the theme has its own listener, so that the colours are already the light ones.
  addEventListener("load", () => addEventListener("beforeprint", copyAll));
  addEventListener("afterprint", clear);
  document.addEventListener("click", (event) => event.target.id === "print" && print());
})();
