/* Sizes of maps, and clicks on them. A map's zones and borders are fills, which have no points to carry customdata, so their link is in `meta`. */
(() => {
  const watched = new WeakSet();
  const linkOf = ({ points }) => points[0]?.data.meta?.link;

  // A map's text is sized from these. Container queries would do it, but make every layout of the page slow.
  const sizes = new ResizeObserver((entries) => {
    for (const { target, contentRect } of entries) {
      for (const side of ["width", "height"]) target.style.setProperty(`--chart-${side}`, `${contentRect[side]}px`);
    }
  });
  document.addEventListener("nordflow:drawn", () => {
    sizes.disconnect();
    document.querySelectorAll(".chart.map").forEach((map) => sizes.observe(map));
  });

  document.addEventListener("pointerover", ({ target }) => {
    const plot = target.closest?.(".js-plotly-plot");
    if (!plot?.on || watched.has(plot)) return;
    watched.add(plot);
    plot.on("plotly_hover", (event) => plot.classList.toggle("leads", Boolean(linkOf(event))));
    plot.on("plotly_unhover", () => plot.classList.remove("leads"));
    plot.on("plotly_click", (event) => linkOf(event) && nordflow.address.visit(nordflow.address.resolve(linkOf(event))));
  });
})();
