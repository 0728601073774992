/* The server cannot see the screen, and the wall's usual layout depends on it: so the address says. */
(() => {
  // In device pixels, with room for a window's frame.
  const LEAST_WIDTH = 3700;
  const LEAST_HEIGHT = 1800;

  function tell() {
    if (nordflow.drawn?.path !== "/wall" || !nordflow.address.path().startsWith("/wall")) return;
    const isLarge = innerWidth * devicePixelRatio >= LEAST_WIDTH && innerHeight * devicePixelRatio >= LEAST_HEIGHT;
    const screen = isLarge ? "4k" : "";
    const given = nordflow.address.parameters();
    if (given.has("layout") || given.has("panels") || (given.get("screen") ?? "") === screen) return;
    nordflow.address.change({ screen }, { replace: true });
  }

  addEventListener("resize", tell);
  document.addEventListener("nordflow:drawn", () => setTimeout(tell));
})();
