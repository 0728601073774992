/* Clicks, keys and controls: each ends as a change of the address, or as a post. */
window.nordflow = window.nordflow || {};

(() => {
  const { address } = nordflow;

  const READ_AHEAD_AFTER_MS = 120;
  let readingAhead = null;

  /** The address one day or MTU on from the present one, if there is one. */
  function stepped(unit, direction) {
    const steps = nordflow.drawn?.steps;
    const asked = address.parameters();
    if (!steps?.units.includes(unit) || asked.has("near")) return null;
    const day = asked.get("date") ?? steps.days[1];
    const label = (asked.get("mtu") ?? steps.mtu).toUpperCase();
    if (unit === "day") {
      const date = new Date(Date.parse(day) + direction * 864e5);
      return isNaN(date) ? null : address.changed({ date: date.toISOString().slice(0, 10), mtu: "", near: label });
    }
    const here = steps.mtus.findIndex(([d, m]) => d === day && m === label);
    const [date, mtu] = (here >= 0 && steps.mtus[here + direction]) || [];
    return date ? address.changed({ date, mtu }) : null;
  }

  async function step(unit, direction) {
    const url = stepped(unit, direction);
    if (!url) return;
    clearTimeout(readingAhead);
    await address.visit(url);
    // Whoever has stepped one MTU will mostly step another.
    const further = unit === "mtu" && stepped(unit, direction);
    clearTimeout(readingAhead);
    if (further) readingAhead = setTimeout(nordflow.readAhead, READ_AHEAD_AFTER_MS, further);
  }

  /** Posts the button's own values and those of the named inputs around it. */
  async function post(button) {
    const inputs = button.closest(".field, .card")?.querySelectorAll("input[name]") ?? [];
    const values = { ...Object.fromEntries([...inputs].map((i) => [i.name, i.value])), ...JSON.parse(button.dataset.values) };
    try {
      const reply = await fetch(location.origin + address.prefix() + button.dataset.post, {
        method: "POST",
        headers: { "Content-Type": "application/json" },
        body: JSON.stringify(values),
      });
      if (!reply.ok) alert((await reply.json()).detail);
    } catch {
      alert("The server could not be reached, so nothing was changed.");
    }
    nordflow.draw();
  }

  /** The page that this click on a link opens here, if it does. */
  function destination(link, event) {
    const url = new URL(link.href);
    const isPlain = !(event.button || event.ctrlKey || event.metaKey || event.shiftKey || link.target || link.hasAttribute("download") || url.hash);
    if (!isPlain || !address.isPage(url)) return null;
    return link.dataset.href ? address.resolve(link.dataset.href) : url.pathname + url.search;
  }

  function follow(link, event) {
    const url = destination(link, event);
    if (!url) return;
    event.preventDefault();
    nordflow.typingIn = null;
    address.visit(url);
  }

  // The server can answer in the time that a mouse button is down. A finger may only be scrolling.
  document.addEventListener("pointerdown", (event) => {
    const pressed = event.pointerType === "mouse" && !event.button && event.target.closest?.("a[href], [data-step]:enabled");
    const url = pressed && (pressed.href ? destination(pressed, event) : stepped(pressed.dataset.unit, Number(pressed.dataset.step)));
    if (url) nordflow.readAhead(url);
  });

  const CLICKS = {
    "a[href]": follow,
    "[data-step]": (button) => step(button.dataset.unit, Number(button.dataset.step)),
    "[data-post]": post,
    "[data-column]": ({ dataset }) => dash_ag_grid.getApi(dataset.grid).ensureColumnVisible(dataset.column, "start"),
    "#now": () => address.change({ date: "", mtu: "" }),
    "#fold": (button) => button.setAttribute("aria-expanded", document.getElementById("frame").classList.toggle("unfolded")),
    "#theme": () => nordflow.theme.toggle(),
  };

  /** On a tablet the list of pages is a menu, which any other click closes. */
  function showMenu(isOpen) {
    document.getElementById("menu")?.setAttribute("aria-expanded", isOpen);
    document.getElementById("pages")?.classList.toggle("open", isOpen);
  }

  document.addEventListener("click", (event) => {
    showMenu(event.target.matches?.("#menu[aria-expanded=false]") ?? false);
    for (const [selector, handle] of Object.entries(CLICKS)) {
      const target = event.target.closest?.(selector);
      if (target) return handle(target, event);
    }
  });

  document.addEventListener("keydown", (event) => {
    const { target, key } = event;
    if (key === "Escape") return showMenu(false);
    if (key === "Enter" && target.matches(".ag-cell")) return target.querySelector("a")?.click();
    if (key === "Enter" && target.matches("input[name]")) return target.closest(".field")?.querySelector("[data-post]")?.click();
    const direction = { ArrowLeft: -1, ArrowRight: 1 }[key];
    const hasOwnArrows = target.closest("input, textarea, select, dialog, .grid, [role=slider], [role=dialog], [role=listbox]");
    if (!direction || hasOwnArrows || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    step(event.shiftKey || !nordflow.drawn?.steps?.units.includes("mtu") ? "day" : "mtu", direction);
  });

  function controlChanged() {
    // Dash also reports controls that were only drawn; a user's change differs from what was drawn.
    for (const { id, value } of dash_clientside.callback_context.inputs_list.flat()) {
      const name = id.parameter ?? id.day;
      const text = String(value ?? "");
      if (text === nordflow.controlValues.get(name)) continue;
      nordflow.controlValues.set(name, text);
      nordflow.touched(name);
      if (id.day) {
        nordflow.boxes.pick(name, text);
        continue;
      }
      const isTyped = document.activeElement.matches(`[data-control="${name}"] input[type=text]`);
      const replace = isTyped && nordflow.typingIn === name; // a word is one step of Back
      nordflow.typingIn = isTyped ? name : null;
      address.change({ ...nordflow.pinned(name), [name]: text }, { replace });
    }
  }

  /** Choosing either the date or the MTU holds the other where it is. */
  nordflow.pinned = (name) => {
    const steps = nordflow.drawn.steps;
    if (steps && name === "date") return { mtu: "", near: steps.mtu };
    return steps && name === "mtu" ? { date: steps.days[1] } : {};
  };

  window.dash_clientside = { ...window.dash_clientside, nordflow: { start: () => void nordflow.draw(), controlChanged } };
})();
