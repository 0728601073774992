/* Typing in a dropdown: open, type, Enter.
 *
 * Dash puts the focus on the chosen option, where keys are lost. Its own Enter takes the first hit, which for
 * 18:00 is 17:45–18:00, and clears a value that was chosen already.
 */
(() => {
  const MOVES = /^(Arrow(Up|Down)|Page(Up|Down)|Tab|Escape)$/;
  // The dropdown in which the last key was text, and not a move through the list.
  let typedIn = null;

  const openerOf = (target) => target.closest?.(".field")?.querySelector("button[aria-haspopup=listbox]");
  const searchOf = (opener) => opener.closest(".field").querySelector("input[type=search]");
  const isOpen = (opener) => opener.getAttribute("aria-expanded") === "true";
  const isTypedIn = (opener) => opener === typedIn && isOpen(opener) && Boolean(searchOf(opener).value.trim());
  // 7.45 is 07:45, and "se3 se2" is SE3-SE2.
  const bare = (text) => text.toLowerCase().replace(/[^\p{L}\d]/gu, "").replace(/^0(?=\d)/, "");

  function bestFor(typed, options) {
    const matches = nordflow.names.matcher(typed);
    const hits = options.filter(({ value, label, search }) => matches(value, label, search));
    return (
      options.find(({ value, label }) => [value, label].some((text) => bare(text) === bare(typed))) ??
      hits.find(({ label }) => bare(label).startsWith(bare(typed))) ??
      hits[0]
    );
  }

  function choose(opener) {
    const id = JSON.parse(opener.id);
    const { options, multi, value } = dash_component_api.getLayout(id).props;
    const best = bestFor(searchOf(opener).value, options);
    if (!best) return;
    opener.click();
    dash_clientside.set_props(id, { value: multi ? [...new Set([...value, best.value])] : best.value });
  }

  function keyDown(event) {
    const { key, target, ctrlKey, metaKey } = event;
    const opener = openerOf(target);
    if (!opener || ctrlKey || metaKey) return;
    if (key === "Enter" && isTypedIn(opener)) {
      event.preventDefault();
      event.stopPropagation();
    } else if (MOVES.test(key)) {
      typedIn = null;
    } else if (/^\S$/u.test(key) || (isTypedIn(opener) && [" ", "Backspace"].includes(key))) {
      if (!isOpen(opener)) ReactDOM.flushSync(() => opener.click());
      // The browser writes the key where the focus is once this is done.
      searchOf(opener).focus();
      typedIn = opener;
    }
  }

  /** Not on the way down: Dash opens a closed dropdown when Enter comes up. */
  function keyUp(event) {
    const opener = openerOf(event.target);
    if (event.key !== "Enter" || !opener || !isTypedIn(opener)) return;
    event.stopPropagation();
    choose(opener);
  }

  document.addEventListener("keydown", keyDown, { capture: true });
  document.addEventListener("keyup", keyUp, { capture: true });
  // Pasting, and a phone's keyboard, tell no key.
  document.addEventListener("input", ({ target }) => {
    if (target.type === "search") typedIn = openerOf(target);
  });
})();
