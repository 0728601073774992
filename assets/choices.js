/* A page keeps its own choices while the user visits another. They last as long as the browser's tab. */
window.nordflow = window.nordflow || {};

nordflow.choices = (() => {
  const { address } = nordflow;
  const keyOf = (path) => `nordflow:choices:${address.prefix()}${path}`;

  document.addEventListener("nordflow:drawn", () => {
    const { path, parameters, refusals, followsBorder } = nordflow.drawn;
    const own = Object.entries(parameters).filter(([name]) => !address.isShared(name) && !(name in refusals));
    sessionStorage.setItem(keyOf(path), JSON.stringify({ own, followsBorder, border: parameters.border }));
  });

  /** What a page was left with, as pairs; without what has given way to a border chosen since. */
  function of(path) {
    const left = JSON.parse(sessionStorage.getItem(keyOf(path)));
    if (!left) return [];
    const border = address.parameters().get("border");
    const outdated = border && border !== left.border ? left.followsBorder : [];
    return left.own.filter(([name]) => !outdated.includes(name));
  }

  return { of };
})();
