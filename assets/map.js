/* Sizes of maps, and pointing at them.
 *
 * A map's figure has an unseen trace for each zone and border that can be pointed at. Plotly would spend most
 * of its time drawing those, so they are kept from it and looked through here.
 */
window.nordflow = window.nordflow || {};

nordflow.map = (() => {
  const targets = new Map();
  const pen = document.createElement("canvas").getContext("2d");
  const isTarget = (trace) => trace.hoveron === "fills";

  function withoutTargets(name, figure) {
    if (!figure.data.some(isTarget)) return figure;
    targets.set(`${name}-chart`, figure.data.filter(isTarget));
    unlabel(document.getElementById(`${name}-chart`));
    return { ...figure, data: figure.data.filter((trace) => !isTarget(trace)) };
  }

  function outline({ x, y }) {
    const path = new Path2D();
    x.forEach((at, n) => at === null || path[n && x[n - 1] !== null ? "lineTo" : "moveTo"](at, y[n]));
    return path;
  }

  /** The topmost target under the pointer. */
  function targetAt(map, { clientX, clientY }) {
    const canvas = map.querySelector(".nsewdrag")?.getBoundingClientRect();
    if (!canvas) return undefined;
    const scale = map.querySelector(".js-plotly-plot").layout.xaxis.range[1] / canvas.width;
    const point = [(clientX - canvas.left) * scale, (clientY - canvas.top) * scale];
    return targets.get(map.id)?.findLast((target) => pen.isPointInPath((target.outline ??= outline(target)), ...point));
  }

  function label(map, event) {
    const target = targetAt(map, event);
    unlabel(map);
    map.classList.toggle("leads", Boolean(target?.meta.link));
    if (!target) return;
    const gd = map.querySelector(".js-plotly-plot");
    const { bgcolor, bordercolor, font } = gd.layout.hoverlabel;
    const { left, top, width } = gd.getBoundingClientRect();
    const [x, y] = [event.clientX - left, event.clientY - top];
    const look = { color: bgcolor, borderColor: bordercolor, fontFamily: font.family, fontSize: font.size, fontColor: font.color };
    const place = { x, y, idealAlign: x > width / 2 ? "left" : "right", textAlign: "left" };
    Plotly.Fx.loneHover({ ...look, ...place, text: target.text }, { gd, container: map.querySelector(".hoverlayer"), outerContainer: gd });
  }

  const unlabel = (map) => map?.querySelector(".hoverlayer")?.replaceChildren();

  const on = (type, handle) => document.addEventListener(type, (event) => event.target.matches?.(".chart.map") && handle(event.target, event));
  on("pointermove", label);
  // A finger cannot hover, so its label stays until the next touch.
  on("pointerdown", label);
  on("pointerout", (map, { pointerType }) => pointerType === "touch" || unlabel(map));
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
    sizes.disconnect();
    document.querySelectorAll(".chart.map").forEach((map) => sizes.observe(map));
  });

  return { withoutTargets };
})();
