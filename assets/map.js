/* Clicks on a map. Its zones and borders are fills, which have no points to carry customdata, so their link is in `meta`. */
(() => {
  const watched = new WeakSet();
  const linkOf = ({ points }) => points[0]?.data.meta?.link;

  document.addEventListener("pointerover", ({ target }) => {
    const plot = target.closest?.(".js-plotly-plot");
    if (!plot?.on || watched.has(plot)) return;
    watched.add(plot);
    plot.on("plotly_hover", (event) => plot.classList.toggle("leads", Boolean(linkOf(event))));
    plot.on("plotly_unhover", () => plot.classList.remove("leads"));
    plot.on("plotly_click", (event) => linkOf(event) && nordflow.address.visit(nordflow.address.resolve(linkOf(event))));
  });
})();
