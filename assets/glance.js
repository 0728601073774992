/* Rows of a list that do not fit wrap out of sight, so the keyboard must pass them by. */
document.addEventListener("keydown", (event) => {
  if (event.key !== "Tab") return;
  for (const list of document.querySelectorAll(".glance-list")) {
    const { right } = list.getBoundingClientRect();
    for (const link of list.querySelectorAll("a")) {
      link.tabIndex = link.closest("li").getBoundingClientRect().right > right + 1 ? -1 : 0;
    }
  }
});
