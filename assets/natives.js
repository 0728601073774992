/* Dash always loads a polyfill for old browsers, which swaps these for slow copies that Plotly calls for
 * every point. This runs before it, and puts them back. */
(() => {
  const natives = [[window, "parseFloat"], [window, "parseInt"], [String.prototype, "trim"]].map(([owner, name]) => [owner, name, owner[name]]);
  document.addEventListener("DOMContentLoaded", () => natives.forEach(([owner, name, native]) => (owner[name] = native)));
})();
