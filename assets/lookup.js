/* The suggestions under a box that finds one name among hundreds. A datalist would match by the browser's rules. */
(() => {
  const MOST_SHOWN = 60;
  const listOf = (target) => (target.matches?.("[data-box=name] input") ? target.closest(".field").querySelector(".suggestions") : null);
  const boxOf = (list) => list.closest(".field").querySelector("input");
  const marked = (list) => list.querySelector("[aria-selected=true]");

  function suggestion([value, label], id) {
    const item = Object.assign(document.createElement("li"), { id, textContent: label, role: "option" });
    item.dataset.value = value;
    return item;
  }

  function suggest(list, typed) {
    const matches = nordflow.names.matcher(typed);
    const hits = JSON.parse(list.dataset.options).filter((option) => matches(...option));
    show(list, hits.slice(0, MOST_SHOWN).map((hit, n) => suggestion(hit, `${list.id}-${n}`)));
    list.dataset.more = hits.length > MOST_SHOWN ? `${hits.length - MOST_SHOWN} more: type a word to narrow the list` : "";
    if (typed.trim()) mark(list, list.firstChild);
  }

  function show(list, items) {
    list.replaceChildren(...items);
    list.hidden = !items.length;
    const box = Object.assign(boxOf(list), { role: "combobox", ariaExpanded: !list.hidden, ariaAutoComplete: "list" });
    box.setAttribute("aria-controls", list.id);
    box.removeAttribute("aria-activedescendant");
  }

  function mark(list, item) {
    if (!item) return;
    marked(list)?.removeAttribute("aria-selected");
    item.setAttribute("aria-selected", true);
    item.scrollIntoView({ block: "nearest" });
    boxOf(list).setAttribute("aria-activedescendant", item.id);
  }

  function pick(item) {
    const list = item.parentNode;
    show(list, []);
    nordflow.boxes.pick(list.closest(".field").dataset.control, item.dataset.value, item.textContent);
  }

  function keyDown(list, event) {
    const item = marked(list);
    if (event.key === "Escape") return show(list, []);
    if (event.key === "Enter" && item) pick(item);
    else if (event.key === "ArrowUp") mark(list, item?.previousSibling);
    else if (event.key !== "ArrowDown") return;
    else if (list.hidden) suggest(list, "");
    else mark(list, item ? item.nextSibling : list.firstChild);
    event.preventDefault();
    event.stopPropagation();
  }

  const on = (type, handle) =>
    document.addEventListener(type, (event) => listOf(event.target) && handle(listOf(event.target), event), { capture: true });
  on("focusin", (list, { target }) => target.select());
  on("click", (list) => list.hidden && suggest(list, ""));
  on("input", (list, { target }) => suggest(list, target.value));
  on("focusout", (list) => show(list, []));
  on("keydown", keyDown);

  document.addEventListener("mousedown", (event) => {
    // The box keeps the focus, or leaving it would enter what was typed so far.
    if (event.target.closest?.(".suggestions")) event.preventDefault();
  });
  document.addEventListener("click", ({ target }) => target.matches?.(".suggestions li") && pick(target));
})();
