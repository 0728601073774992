/* Draws a chart in the place of Dash's Graph, which measures each one by itself and then lays it out twice more. */
window.nordflow = window.nordflow || {};

nordflow.Chart = (() => {
  const RETRY_MS = 3000;
  /** By each chart's element: its props. */
  const mounted = new Map();
  let script = null;

  // It tells all sizes at once, between layout and paint. So no frame shows a new heading over an old figure.
  const sizes = new ResizeObserver((entries) => entries.forEach(({ target, contentRect }) => draw(target, contentRect)));

  function drawInThisFrame(plot) {
    sizes.unobserve(plot);
    sizes.observe(plot);
  }

  function draw(plot, { width, height }) {
    if (!window.Plotly) return loadPlotly();
    if (!width || !height) return;
    const { figure, config } = mounted.get(plot);
    const isNew = !plot.on;
    try {
      // Plotly writes into what it is given, and could then not tell the user's choices from the figure's.
      const traces = figure.data.map((trace) => ({ ...trace }));
      Plotly.react(plot, traces, { ...structuredClone(figure.layout), width, height }, config);
      if (isNew) plot.on("plotly_click", follow);
    } catch (error) {
      // Neither its own old figure nor those of the charts after it may stay.
      Plotly.purge(plot);
      reportError(error);
    }
  }

  function follow({ points }) {
    const href = points.map((point) => [point.customdata].flat()[0]).find((value) => /^(\?|\/(?!\/))/.test(value));
    if (href) nordflow.address.visit(nordflow.address.resolve(href));
  }

  function loadPlotly() {
    if (script) return;
    script = document.body.appendChild(document.createElement("script"));
    script.addEventListener("load", () => [...mounted.keys()].forEach(drawInThisFrame));
    script.addEventListener("error", () => setTimeout(loadAgain, RETRY_MS));
    script.src = `${nordflow.address.prefix()}/_dash-component-suites/plotly/package_data/plotly.min.js`;
  }

  function loadAgain() {
    script.remove();
    script = null;
    loadPlotly();
  }

  function forget(plot) {
    sizes.unobserve(plot);
    mounted.delete(plot);
    window.Plotly?.purge(plot);
  }

  return function Chart({ figure, config }) {
    const ref = React.useRef();
    React.useLayoutEffect(() => {
      mounted.set(ref.current, { figure, config });
      drawInThisFrame(ref.current);
    }, [figure, config]);
    React.useLayoutEffect(() => forget.bind(null, ref.current), []);
    return React.createElement("div", { ref });
  };
})();
