/* Time charts zoom by dragging. The zoom is worked into each figure that is drawn, so it outlasts redraws. */
window.nordflow = window.nordflow || {};

nordflow.zoom = (() => {
  const DAY_MS = 864e5, LETTER_PX = 7.5, MARGINS_PX = 80;
  // In MTUs. Those from 4 up are whole hours at either resolution.
  const TICK_STEPS = [1, 2, 4, 8, 12, 24, 48, 96, 192, 384, 672];
  const isTouch = matchMedia("(pointer: coarse)");
  const figures = new Map();
  const zooms = new Map();
  const watched = new WeakSet();

  const frameOf = (name) => document.getElementById(`${name}-chart`);
  /** A zoom belongs to the times that it was made on. One day's clock is every day's, so it follows a step. */
  const timesOf = ({ range, categoryarray = [] }) => JSON.stringify([nordflow.drawn?.path, range, categoryarray[0]]);
  const instant = (text) => Date.parse(`${text.length > 10 ? text.replace(" ", "T") : `${text}T00:00`}${text.length === 13 ? ":00" : ""}Z`);

  /** Widened to whole MTUs, with ticks that suit what is left. */
  function mtuAxis({ range: whole, categoryarray: edges }, range, width) {
    const [first, last] = [Math.max(whole[0], Math.floor(range[0])), Math.min(whole[1], Math.ceil(range[1]))];
    const room = width / ((edges[0].length + 4) * LETTER_PX * nordflow.theme.scale());
    const step = TICK_STEPS.find((size) => (last - first) / size <= room) ?? TICK_STEPS.at(-1);
    const tickvals = [...edges.keys()].filter((place) => place % step === 0 && place >= first && place <= last);
    return { range: [first, last], tickvals, ticktext: tickvals.map((place) => edges[place]) };
  }

  function zoomedAxis(axis, { range, width }) {
    if (axis.categoryarray) return mtuAxis(axis, range, width);
    const auto = { range, autorange: false, tickmode: "auto", tickvals: undefined, ticktext: undefined };
    // A format that names only the day would repeat itself on ticks between days.
    const isFewDays = axis.type === "date" && axis.tickformat && !axis.tickformat.includes("%H") && instant(range[1]) - instant(range[0]) < 7 * DAY_MS;
    return isFewDays ? { ...auto, tickmode: "linear", dtick: DAY_MS } : auto;
  }

  /** The server's ticks are for a wide chart. A phone has room for only some. */
  function thinned({ tickvals, ticktext }) {
    if (!ticktext?.length) return {};
    const every = Math.ceil((ticktext.length * (String(ticktext[0]).length + 1) * LETTER_PX) / (innerWidth - MARGINS_PX));
    const some = (ticks) => ticks.filter((_, n) => n % every === 0);
    return every > 1 ? { tickvals: some(tickvals), ticktext: some(ticktext) } : {};
  }

  /** The figure as the user has zoomed it. */
  function kept(name, figure) {
    const { xaxis } = figure.layout;
    if (xaxis?.fixedrange !== false) return figure;
    figures.set(name, figure);
    if (zooms.get(name)?.times !== timesOf(xaxis)) zooms.delete(name);
    const zoom = zooms.get(name);
    requestAnimationFrame(() => frameOf(name)?.toggleAttribute("data-zoomed", zooms.has(name)));
    // A finger that drags means to scroll.
    const layout = { ...figure.layout, dragmode: isTouch.matches ? false : "zoom" };
    return { ...figure, layout: { ...layout, xaxis: { ...xaxis, ...(zoom ? zoomedAxis(xaxis, zoom) : thinned(xaxis)) } } };
  }

  const redraw = (name) => dash_clientside.set_props({ chart: name }, { figure: kept(name, figures.get(name)) });

  function reset(name) {
    if (zooms.delete(name)) redraw(name);
  }

  function watch(plot, name) {
    watched.add(plot);
    plot.on("plotly_relayout", (change) => {
      const range = [change["xaxis.range[0]"], change["xaxis.range[1]"]];
      if (range.includes(undefined)) return;
      zooms.set(name(), { range, width: plot.clientWidth - MARGINS_PX, times: timesOf(figures.get(name()).layout.xaxis) });
      redraw(name());
    });
  }

  const nameOf = (element) => element.closest(".chart").id.replace(/-chart$/, "");
  document.addEventListener("pointerdown", ({ target }) => {
    const plot = target.closest?.(".chart.zooms .js-plotly-plot");
    if (plot?.on && !watched.has(plot)) watch(plot, () => nameOf(plot));
  }, true);
  document.addEventListener("click", ({ target }) => target.matches?.(".unzoom") && reset(nameOf(target)));

  return { kept };
})();
