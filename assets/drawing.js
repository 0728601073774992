/* Asks the server what the address shows, hands that to Dash, and keeps asking.
 *
 * It is a plain request and not a Dash callback because an unattended screen must learn of every
 * failure, and a user who steps quickly must be able to cancel what they have stepped past.
 */
window.nordflow = window.nordflow || {};

(() => {
  const IDLE_MS = 10000, FETCHING_MS = 600, RETRY_MS = 3000, PATIENCE_MS = 30000;
  const { address } = nordflow;
  const marketClock = new Intl.DateTimeFormat("sv-SE", { timeZone: "Europe/Stockholm", dateStyle: "short", timeStyle: "short" });
  const element = (id) => document.getElementById(id);
  const painted = new Map();
  let request = null, timer = null, drawnFor = null, build = null, heardAt = null, clockSkew = 0;

  nordflow.drawn = null;
  nordflow.controlValues = new Map();
  /** The server's time, whatever this computer's clock says. */
  nordflow.now = () => new Date(Date.now() + clockSkew);

  /** With `ifChanged` the server may answer that all is as it was. */
  nordflow.draw = async ({ ifChanged = false } = {}) => {
    clearTimeout(timer);
    request?.abort();
    const mine = (request = new AbortController());
    const wanted = location.pathname + location.search;
    const isNew = wanted !== drawnFor;
    element("frame").setAttribute("aria-busy", isNew);
    const overdue = setTimeout(() => request === mine && !isNew && lose("The server is not answering"), PATIENCE_MS);
    try {
      const reply = await fetch(`${location.origin}${address.prefix()}/_nordflow/draw${address.path()}${location.search}`, {
        signal: AbortSignal.any([mine.signal, AbortSignal.timeout(4 * PATIENCE_MS)]),
        headers: ifChanged && !isNew ? { "X-Nordflow-Stamp": nordflow.drawn.stamp } : {},
      });
      if (!reply.ok) throw new Error(`HTTP ${reply.status}`);
      const answer = await reply.json();
      if (request === mine) take(answer);
    } catch (error) {
      if (request !== mine) return;
      lose(`No contact with the server${error.message.startsWith("HTTP") ? ` (${error.message})` : ""}`);
      timer = setTimeout(nordflow.draw, RETRY_MS);
    } finally {
      clearTimeout(overdue);
    }
  };

  function take(answer) {
    if ((build ??= answer.build) !== answer.build) return location.reload();
    clockSkew = answer.now * 1000 - Date.now();
    heardAt = nordflow.now();
    delete element("frame").dataset.contact;
    element("contact").textContent = "";
    if (answer.regions) {
      if (address.parameters().has("near")) history.replaceState(null, "", address.written(answer.path, Object.entries(answer.parameters)));
      drawnFor = location.pathname + location.search;
      show(answer);
    }
    element("frame").setAttribute("aria-busy", false);
    const { fetching, live, loading } = nordflow.drawn;
    const pause = fetching || loading ? FETCHING_MS : live * 1000 || IDLE_MS;
    timer = setTimeout(nordflow.draw, pause, { ifChanged: !(fetching || loading || live) });
  }

  function lose(problem) {
    const since = heardAt ? ` since ${marketClock.format(heardAt)}` : "";
    element("frame").dataset.contact = "lost";
    element("contact").textContent = `${problem}${since}. What you see may be out of date. Trying again.`;
  }

  function show(answer) {
    const isOtherPage = nordflow.drawn?.path !== answer.path;
    nordflow.drawn = answer;
    nordflow.labels = answer.labels;
    nordflow.theme.force(answer.bare ? "dark" : null);
    document.title = answer.title;
    element("frame").dataset.bare = answer.bare;
    element("frame").dataset.page = answer.path;
    element("download").hidden = !answer.download;
    for (const link of document.querySelectorAll("nav a")) {
      link.href = address.resolve(link.dataset.page);
      link.setAttribute("aria-current", link.dataset.page === answer.path ? "page" : "false");
    }
    nordflow.repaint(isOtherPage);
    document.dispatchEvent(new CustomEvent("nordflow:drawn"));
  }

  nordflow.repaint = (isOtherPage = false) => {
    if (!nordflow.drawn) return;
    const look = `${document.documentElement.dataset.theme} ${nordflow.theme.scale()} ${JSON.stringify(nordflow.labels)}`;
    for (const [id, { digest, tree }] of Object.entries(nordflow.drawn.regions)) {
      const before = painted.get(id);
      const signature = (hasLinks) => `${digest} ${look} ${hasLinks ? location.search : ""}`;
      if (before?.signature !== signature(before?.hasLinks)) {
        // A grid's widths and sorting belong to its page.
        const found = { hasLinks: false, loading: false, remount: isOtherPage && id === "content" };
        dash_clientside.set_props(id, { children: prepared(tree, found) });
        painted.set(id, { ...found, signature: signature(found.hasLinks) });
      }
    }
    nordflow.drawn.loading = [...painted.values()].some((region) => region.loading);
  };

  /** A copy of the server's components with links, colours and rows made ready. */
  function prepared(node, found) {
    if (Array.isArray(node)) return node.map((child) => prepared(child, found));
    if (!node?.props) return node;
    let props = { ...node.props };
    if ("children" in props) props.children = prepared(props.children, found);
    if (props.href) {
      found.hasLinks = true;
      props.href = address.resolve(props.href);
    }
    found.loading ||= props["data-state"] === "loading";
    if (props.figure) props.figure = nordflow.theme.styledFigure(props.figure);
    if (node.type === "AgGrid") props = nordflow.grid.props(props);
    const name = props.id?.parameter ?? props.id?.day;
    if (name) rememberControl(name, node.type, props);
    return { ...node, props, ...(found.remount && node.type === "AgGrid" && { _dashprivate_remount: true }) };
  }

  function rememberControl(name, type, props) {
    const typing = document.activeElement;
    const isTyped = type === "Input" && nordflow.typingIn === name && typing.closest(`[data-control="${name}"]`);
    // What is being typed is ahead of any answer.
    if (isTyped) props.value = props.debounce ? props.value : typing.value;
    if (!isTyped || props.debounce) nordflow.controlValues.set(name, String(props.value ?? props.date ?? ""));
  }

  let resizing = null;
  addEventListener("resize", () => {
    clearTimeout(resizing);
    resizing = setTimeout(nordflow.repaint, 200);
  });
  addEventListener("popstate", () => {
    nordflow.typingIn = null;
    nordflow.draw();
  });
  // Browsers slow the timers of a hidden tab, and stop them in sleep.
  document.addEventListener("visibilitychange", () => document.hidden || !nordflow.drawn || nordflow.draw());
})();
