/* Sizes of maps, and pointing at them.
 *
 * A map's figure has an unseen trace for each zone and border that can be pointed at. Plotly would spend most
 * of its time drawing those, so they are kept from it and looked through here.
 */
window.nordflow = window.nordflow || {};

nordflow.map = (() => {
  const GAP = 14;
  /** By the id of a map's element: its targets, and the size of its canvas. */
  const maps = new Map();
  const pen = document.createElement("canvas").getContext("2d");
  const hover = Object.assign(document.createElement("div"), { className: "hovertext", role: "tooltip" });
  const isTarget = (trace) => trace.hoveron === "fills";

  function withoutTargets(name, figure) {
    if (!figure.data.some(isTarget)) return figure;
    const { xaxis, yaxis } = figure.layout;
    maps.set(`${name}-chart`, { targets: figure.data.filter(isTarget), width: xaxis.range[1], height: yaxis.range[0] });
    hover.remove();
    return { ...figure, data: figure.data.filter((trace) => !isTarget(trace)) };
  }

  function outline({ x, y }) {
    const path = new Path2D();
    x.forEach((at, n) => at === null || path[n && x[n - 1] !== null ? "lineTo" : "moveTo"](at, y[n]));
    return path;
  }

  /** The topmost target under the pointer. The figure has no margins, so its canvas is fitted and centred. */
  function targetAt(map, { clientX, clientY }) {
    if (!maps.has(map.id)) return undefined;
    const { targets, width, height } = maps.get(map.id);
    const box = map.getBoundingClientRect();
    const scale = Math.max(width / box.width, height / box.height);
    const x = width / 2 + (clientX - box.left - box.width / 2) * scale;
    const y = height / 2 + (clientY - box.top - box.height / 2) * scale;
    if (x < 0 || x > width || y < 0 || y > height) return undefined;
    return targets.findLast((target) => pen.isPointInPath((target.outline ??= outline(target)), x, y));
  }

  /** A line of Plotly's markup, as text. */
  function line(markup) {
    const { textContent } = new DOMParser().parseFromString(markup, "text/html").body;
    return Object.assign(document.createElement("p"), { textContent });
  }

  function label(map, event) {
    const target = targetAt(map, event);
    map.classList.toggle("leads", Boolean(target?.meta.link));
    if (!target) return hover.remove();
    hover.replaceChildren(...(target.lines ??= target.text.split("<br>").map(line)));
    document.body.append(hover);
    const { width, height } = hover.getBoundingClientRect();
    const fitsRight = event.clientX + GAP + width < innerWidth;
    const left = fitsRight ? event.clientX + GAP : event.clientX - GAP - width;
    const top = Math.min(event.clientY - height / 2, innerHeight - height);
    hover.style.translate = `${Math.max(0, left)}px ${Math.max(0, top)}px`;
  }

  const on = (type, handle) => document.addEventListener(type, (event) => event.target.matches?.(".chart.map") && handle(event.target, event));
  // A finger cannot hover, so its label stays until the next touch.
  for (const type of ["pointerdown", "scroll"]) document.addEventListener(type, () => hover.remove(), { capture: true });
  on("pointerdown", label);
  on("pointermove", label);
  on("pointerout", (map, { pointerType }) => pointerType === "touch" || hover.remove());
  on("click", (map, event) => {
    const link = targetAt(map, event)?.meta.link;
    if (link) nordflow.address.visit(nordflow.address.resolve(link));
  });

  // A map's text is sized from these. Container queries would do it, but make every layout of the page slow.
  const sizes = new ResizeObserver((entries) => {
    for (const { target, contentRect } of entries) {
      for (const side of ["width", "height"]) target.style.setProperty(`--chart-${side}`, `${contentRect[side]}px`);
    }
  });
  document.addEventListener("nordflow:drawn", () => {
    const shown = document.querySelectorAll(".chart.map");
    sizes.disconnect();
    shown.forEach((map) => sizes.observe(map));
    if (!shown.length) hover.remove();
  });

  return { withoutTargets };
})();
