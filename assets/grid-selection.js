/* Selecting a block of a grid's cells, and copying it for a spreadsheet. AG Grid Community has neither. */
window.nordflow = window.nordflow || {};

nordflow.gridSelection = (() => {
  const SCROLL_MS = 50, PAGE_ROWS = 20;
  const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1], PageUp: [-PAGE_ROWS, 0], PageDown: [PAGE_ROWS, 0] };
  // As many as a spreadsheet keeps, and never an exponent.
  const DIGITS = new Intl.NumberFormat("en-US", { useGrouping: false, maximumSignificantDigits: 15 });
  // One rule shades the block, so that cells cost nothing more to draw.
  const shading = new CSSStyleSheet();
  document.adoptedStyleSheets.push(shading);
  /** `{api, anchor, corner}`; a cell is `[row, column]` by its place on the screen. */
  let block = null;
  let dragging = null, offered = null;

  const columnsOf = (api) => api.getAllDisplayedColumns();
  const lastCell = (api) => [api.getDisplayedRowCount() - 1, columnsOf(api).length - 1];
  const within = (value, low, high) => Math.max(low, Math.min(high, value));
  const from = (first, last) => Array.from({ length: Math.max(0, last - first + 1) }, (_, n) => first + n);
  const say = (api, text) => api.isDestroyed() || nordflow.gridBar.part(api, "said").replaceChildren(text);
  const size = ({ rows, columns }) => `${rows.length.toLocaleString("en-US")} × ${columns.length}`;

  function cellAt(element) {
    const cell = element?.closest?.(".grid .ag-cell");
    const api = cell && nordflow.grid.all().find((each) => nordflow.grid.rootOf(each)?.contains(cell));
    if (!api) return null;
    const column = columnsOf(api).findIndex((each) => each.getColId() === cell.getAttribute("col-id"));
    return { api, cell: [Number(cell.closest(".ag-row").getAttribute("row-index")), column] };
  }

  function extent({ api, anchor, corner }) {
    const [rows, columns] = lastCell(api).map((last, n) => from(Math.min(anchor[n], corner[n]), Math.min(last, Math.max(anchor[n], corner[n]))));
    const all = columnsOf(api);
    return { rows, columns: columns.map((n) => all[n]) };
  }

  function shade() {
    if (!block) return shading.replaceSync("");
    const { api } = block;
    const { rows, columns } = extent(block);
    const [first, last] = [api.getFirstDisplayedRowIndex(), api.getLastDisplayedRowIndex()];
    const painted = rows.filter((row) => row >= first && row <= last).map((row) => `[row-index="${row}"]`);
    const names = columns.map((column) => `[col-id="${CSS.escape(column.getColId())}"]`);
    const root = CSS.escape(nordflow.grid.rootOf(api).id);
    shading.replaceSync(`#${root} .ag-row:is(${painted}) > :is(${names}) { box-shadow: inset 0 0 0 100vmax var(--block); }`);
  }

  /** One cell alone is no block: the grid's own focus marks it. */
  function select(api, anchor, corner) {
    if (block) say(block.api, "");
    block = api && String(anchor) !== String(corner) ? { api, anchor, corner } : null;
    shade();
    if (block) say(api, `${size(extent(block))} selected`);
  }

  const clear = () => block && select(null);

  function written(value, decimal) {
    if (value === null || value === undefined) return "";
    if (typeof value === "boolean") return value ? "TRUE" : "FALSE";
    if (typeof value === "number") return DIGITS.format(value || 0).replace(".", decimal);
    // A spreadsheet would run a name that begins like a formula.
    const text = String(value).replace(/^(?=\s*[=+\-@])/, "'");
    return /["\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  }

  function tabSeparated(api, { rows, columns }, hasHeadings) {
    const decimal = new Intl.NumberFormat(navigator.language).format(0.5).includes(",") ? "," : ".";
    const line = (values) => `${values.map((value) => written(value, decimal)).join("\t")}\r\n`;
    const titles = columns.map(nordflow.gridBar.titleOf);
    const isTwice = ({ title }) => titles.filter((other) => other.title === title).length > 1;
    const headings = hasHeadings ? line(titles.map((each) => (isTwice(each) ? `${each.group}: ${each.title}` : each.title))) : "";
    const cells = (row) => columns.map((column) => api.getDisplayedRowAtIndex(row).data[column.getColId()]);
    return headings + rows.map((row) => line(cells(row))).join("");
  }

  function copyWithHeadings(api) {
    offered = block?.api === api ? block : { api, anchor: [0, 0], corner: lastCell(api) };
    // Unlike navigator.clipboard, this also works on a desk's plain HTTP.
    if (!document.execCommand("copy")) say(api, "The browser refused to copy");
    offered = null;
  }

  document.addEventListener("copy", (event) => {
    const focus = getSelection().isCollapsed && cellAt(document.activeElement);
    const copied = offered ?? (focus && (block?.api === focus.api ? block : { api: focus.api, anchor: focus.cell, corner: focus.cell }));
    if (!copied) return;
    const { api } = copied;
    const cells = extent(copied);
    const isWhole = cells.rows.length === api.getDisplayedRowCount() && cells.columns.length === columnsOf(api).length;
    event.clipboardData.setData("text/plain", tabSeparated(api, cells, Boolean(offered) || isWhole));
    event.preventDefault();
    say(api, `${size(cells)} copied`);
  });

  /** The block that a key asks for, if it is one of ours. */
  function afterKey({ key, shiftKey, ctrlKey, metaKey }, last, anchor, corner) {
    const isFar = ctrlKey || metaKey;
    if (isFar && key.toLowerCase() === "a") return [[0, 0], last];
    if (key === " " && isFar) return [[0, anchor[1]], [last[0], corner[1]]];
    if (key === " " && shiftKey) return [[anchor[0], 0], [corner[0], last[1]]];
    if (!shiftKey) return null;
    if (key === "Home") return [anchor, [isFar ? 0 : corner[0], 0]];
    if (key === "End") return [anchor, [isFar ? last[0] : corner[0], last[1]]];
    const step = MOVES[key];
    return step && [anchor, corner.map((place, n) => within(place + step[n] * (isFar ? last[n] : 1), 0, last[n]))];
  }

  document.addEventListener("keydown", (event) => {
    const focus = cellAt(event.target);
    if (!focus || event.altKey) return;
    const { api, cell } = focus;
    const { anchor, corner } = block?.api === api ? block : { anchor: cell, corner: cell };
    const wanted = afterKey(event, lastCell(api), anchor, corner);
    if (!wanted) {
      if (event.key in MOVES || ["Escape", "Home", "End", "Tab"].includes(event.key)) clear();
      return;
    }
    event.preventDefault();
    event.stopPropagation();
    select(api, ...wanted);
    if (!event.shiftKey || event.key === " ") return;
    api.ensureIndexVisible(wanted[1][0]);
    api.ensureColumnVisible(columnsOf(api)[wanted[1][1]]);
  }, true);

  /** Past an edge of the rows in sight, the grid scrolls that way. */
  function drag() {
    const { api, anchor, x, y } = dragging;
    const root = nordflow.grid.rootOf(api);
    const body = root?.querySelector(".ag-body-viewport");
    if (!body) return stopDragging();
    const { left, right, top, bottom } = body.getBoundingClientRect();
    const inside = [within(x, left + 2, right - 20), within(y, top + 2, bottom - 2)];
    if (y < top || y > bottom) body.scrollTop += y - inside[1];
    if (x < left || x > right - 20) root.querySelector(".ag-center-cols-viewport").scrollLeft += 2 * (x - inside[0]);
    const under = cellAt(document.elementFromPoint(...inside));
    if (under?.api === api && String(under.cell) !== String(block?.corner ?? anchor)) select(api, anchor, under.cell);
  }

  function stopDragging() {
    clearInterval(dragging?.timer);
    dragging = null;
  }

  document.addEventListener("mousedown", (event) => {
    const pressed = !event.button && cellAt(event.target);
    if (!pressed) return;
    const { api, cell } = pressed;
    const focus = event.shiftKey && cellAt(document.activeElement);
    const extended = focus?.api === api && (block?.api === api ? block.anchor : focus.cell);
    if (extended) event.preventDefault();
    getSelection().removeAllRanges();
    select(api, extended || cell, cell);
    stopDragging();
    dragging = { api, anchor: extended || cell, x: event.clientX, y: event.clientY, timer: setInterval(drag, SCROLL_MS) };
  }, true);
  document.addEventListener("mousemove", ({ clientX, clientY, buttons }) => {
    if (!dragging) return;
    if (!buttons) return stopDragging();
    Object.assign(dragging, { x: clientX, y: clientY });
    drag();
  });
  document.addEventListener("mouseup", stopDragging);
  // With Shift a click on a link extends the block, and opens no window.
  document.addEventListener("click", (event) => event.shiftKey && cellAt(event.target) && event.preventDefault(), true);

  document.addEventListener("nordflow:grid", ({ detail: api }) => {
    const on = (type, handle) => api.addEventListener(type, () => block?.api === api && handle());
    on("viewportChanged", () => api.isDestroyed() || shade());
    for (const type of ["sortChanged", "filterChanged", "displayedColumnsChanged", "gridPreDestroyed"]) on(type, clear);
  });

  return { copyWithHeadings };
})();
