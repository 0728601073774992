/* The manual's way back leads to the view that the reader came from. */
(() => {
  const KEY = "nordflow:last-view";
  const back = document.getElementById("to-dashboard");
  if (back) back.href = sessionStorage.getItem(KEY) ?? back.href;
  else addEventListener("pagehide", () => sessionStorage.setItem(KEY, location.origin + location.pathname + location.search));
})();
