/* A grid's number filters. They live in the address, as `analysis/number_filter.py` reads them for an export. */
window.nordflow = window.nordflow || {};

nordflow.gridFilters = (() => {
  const applied = new WeakMap();
  const parameterOf = (api) => api.getGridOption("context").filteredBy;
  const textOf = (api) => nordflow.drawn.parameters[parameterOf(api)] ?? "";
  const typeOf = (column) => column?.getColDef().type[0];
  const isFigure = (column) => column.getColDef().cellClass === "number";
  // A share is typed as it is shown, in percent.
  const scaled = (value, factor) => Number((value * factor).toPrecision(12));
  const shown = (column, value) => (Number.isFinite(value) ? String(typeOf(column) === "share" ? scaled(value, 100) : value) : "");

  function parsed(text) {
    const [name, low, high, sign = ""] = text.split(":");
    const limit = (written, otherwise) => (written === "" ? otherwise : Number(written));
    return { text, name, low: limit(low, -Infinity), high: limit(high, Infinity), isAbsolute: sign === "abs" };
  }

  const conditionsOf = (api) => applied.get(api)?.conditions ?? [];
  const isPresent = ({ api }) => conditionsOf(api).length > 0;

  /** A missing figure lies within no limits. */
  const passes = (api, row) =>
    conditionsOf(api).every(({ name, low, high, isAbsolute }) => {
      const value = isAbsolute ? Math.abs(row[name]) : row[name];
      return typeof row[name] === "number" && value >= low && value <= high;
    });

  function replace(api, name, text = "") {
    const others = conditionsOf(api).filter((condition) => condition.name !== name);
    nordflow.address.change({ [parameterOf(api)]: [...others.map((other) => other.text), text].filter(Boolean).join(",") });
  }

  function described(api, { text, name, low, high, isAbsolute }) {
    const column = api.getColumn(name);
    if (Number.isNaN(low) || Number.isNaN(high)) return `${text} is no filter`;
    if (!column) return `${name} is not in this table`;
    const { group, title } = nordflow.gridBar.titleOf(column);
    const whole = typeOf(column) === "ptdf" ? `PTDF ${title}` : [group.length < 12 && group, title].filter(Boolean).join(" ");
    const subject = isAbsolute ? `|${whole}|` : whole;
    const [least, most] = [low, high].map((limit) => shown(column, limit) && shown(column, limit) + (typeOf(column) === "share" ? "%" : ""));
    if (least && most) return `${least} ≤ ${subject} ≤ ${most}`;
    if (least || most) return least ? `${subject} ≥ ${least}` : `${subject} ≤ ${most}`;
    return `${subject} has a value`;
  }

  const descriptions = (api) => conditionsOf(api).map((condition) => described(api, condition));

  function showConditions(api) {
    const { element, button, part } = nordflow.gridBar;
    const chips = conditionsOf(api).map((condition) => {
      const label = described(api, condition);
      const remove = button("×", () => replace(api, condition.name), { className: "", ariaLabel: `Remove the filter ${label}` });
      const change = button(label, ({ target }) => edit(api, target, condition.name), { className: "", title: "Change this filter" });
      return element("span", { className: "chip info" }, change, remove);
    });
    part(api, "conditions").replaceChildren(...chips);
  }

  /** Brings a grid in line with the address that is drawn. */
  function follow(api) {
    const text = textOf(api);
    if (text === (applied.get(api)?.text ?? "")) return;
    applied.set(api, { text, conditions: text.split(",").filter(Boolean).map(parsed) });
    api.onFilterChanged();
    showConditions(api);
  }

  function columnList(api, chosen) {
    const { element, titleOf } = nordflow.gridBar;
    const groups = Map.groupBy(api.getColumns().filter(isFigure), (column) => titleOf(column).group);
    const option = (column) => new Option(titleOf(column).title, column.getColId(), false, column.getColId() === chosen);
    const listed = [...groups].flatMap(([label, columns]) => (label ? element("optgroup", { label }, ...columns.map(option)) : columns.map(option)));
    return element("select", { name: "column" }, ...listed);
  }

  /** The limit in a box as the address has it, or null after saying what is wrong with it. */
  async function limitIn(box, column, problem) {
    const isShare = typeOf(column) === "share";
    const text = (isShare ? box.value.replace(/%\s*$/, "") : box.value).trim();
    const reading = text ? await nordflow.boxes.read("number", text) : { value: "" };
    box.ariaInvalid = Boolean(reading.problem);
    if (!reading.problem) return text && String(isShare ? scaled(Number(reading.value), 0.01) : Number(reading.value));
    problem.textContent = `${reading.problem}.`;
    box.focus();
    return null;
  }

  function edit(api, opener, name = api.getFocusedCell()?.column.getColId()) {
    const { element, button, open, close } = nordflow.gridBar;
    const list = columnList(api, name);
    if (!list.options.length) return open(opener, "Filter", element("p", { className: "note" }, "This table has no figures to filter by."));
    const [low, high] = ["low", "high"].map((end) => element("input", { name: end, autocomplete: "off", placeholder: "Any" }));
    const absolute = element("input", { type: "checkbox", name: "absolute" });
    const problem = element("p", { className: "problem", role: "alert" });
    const labelled = (label, control) => element("label", { className: "entry" }, element("span", { className: "label" }, label), control);

    function fill() {
      const held = conditionsOf(api).find((condition) => condition.name === list.value);
      [low.value, high.value] = [held?.low, held?.high].map((limit) => shown(api.getColumn(list.value), limit));
      absolute.checked = held?.isAbsolute ?? false;
    }

    async function submit(event) {
      event.preventDefault();
      const column = api.getColumn(list.value);
      const least = await limitIn(low, column, problem);
      const most = least === null ? null : await limitIn(high, column, problem);
      if (most === null) return;
      if (least && most && Number(least) > Number(most)) {
        problem.textContent = "The lower limit is above the upper one.";
        return;
      }
      close();
      replace(api, list.value, least || most ? `${list.value}:${least}:${most}${absolute.checked ? ":abs" : ""}` : "");
    }

    list.addEventListener("change", fill);
    fill();
    const parts = [
      labelled("Column", list),
      labelled("At least", low),
      labelled("At most", high),
      element("label", { className: "tick" }, absolute, "Ignore the sign"),
      button("Apply", null, { type: "submit", className: "button primary" }),
      problem,
    ];
    open(opener, "Filter", element("form", { className: "limits", onsubmit: submit }, ...parts));
  }

  document.addEventListener("nordflow:grid", ({ detail: api }) => {
    follow(api);
    api.addEventListener("newColumnsLoaded", () => api.isDestroyed() || showConditions(api));
  });
  document.addEventListener("nordflow:drawn", () => nordflow.grid.all().forEach(follow));

  return { isPresent, passes, descriptions, edit };
})();
