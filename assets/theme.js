/* Light or dark: the system's choice until the user makes one. Charts follow through `styledFigure`. */
window.nordflow = window.nordflow || {};

nordflow.theme = (() => {
  const root = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)");
  // This runs before anything is painted, and so before the server has said what page it is.
  const startsBare = root.dataset.barePages?.split(" ").includes(location.pathname.replace(/(.)\/$/, "$1")) ?? false;
  root.toggleAttribute("data-starts-bare", startsBare);
  let forced = startsBare ? "dark" : null, size = null;
  let printing = false;

  function apply() {
    const before = root.dataset.theme;
    const chosen = localStorage.getItem("theme") || (system.matches ? "dark" : "light");
    root.dataset.theme = printing ? "light" : forced || chosen;
    return root.dataset.theme !== before;
  }

  const update = () => apply() && nordflow.repaint?.();

  function toggle() {
    localStorage.setItem("theme", root.dataset.theme === "dark" ? "light" : "dark");
    update();
  }

  function force(theme) {
    if (theme === forced) return;
    forced = theme;
    apply();
  }

  /** How much larger than usual this screen draws everything. */
  const scale = () => (size ??= parseFloat(getComputedStyle(root).fontSize) / 14);

  /** Plotly knows neither CSS variables nor rem, so both are worked into a copy of the figure. */
  function styledFigure(figure) {
    const style = getComputedStyle(root);
    const factor = scale();
    const visit = (value, key, parent) => {
      if (typeof value === "string") {
        const isColour = /colou?r/i.test(key) && value.startsWith("var(--");
        return isColour ? style.getPropertyValue(value.slice(4, -1)).trim() : value;
      }
      if (typeof value === "number") {
        return parent === "margin" || (key === "size" && /font$/.test(parent)) ? value * factor : value;
      }
      if (Array.isArray(value)) return /^([xyz]|text|customdata)$/.test(key) ? value : value.map((v) => visit(v, key, parent));
      return value && Object.fromEntries(Object.entries(value).map(([k, v]) => [k, typeof v === "boolean" ? v : visit(v, k, key)]));
    };
    return visit(figure, "", "");
  }

  addEventListener("resize", () => (size = null));
  system.addEventListener("change", update);
  addEventListener("beforeprint", () => { printing = true; update(); });
  addEventListener("afterprint", () => { printing = false; update(); });
  apply();
  return { toggle, force, scale, styledFigure };
})();
