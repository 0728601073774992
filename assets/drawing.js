/* Asks the server what the address shows, has it painted, and keeps asking.
 *
 * It is a plain request and not a Dash callback because an unattended screen must learn of every
 * failure, and a user who steps quickly must be able to cancel what they have stepped past.
 */
window.nordflow = window.nordflow || {};

(() => {
  const IDLE_MS = 10000, FETCHING_MS = 600, RETRY_MS = 3000, PATIENCE_MS = 30000, DIM_MS = 250;
  const { address } = nordflow;
  const marketClock = new Intl.DateTimeFormat("sv-SE", { timeZone: "Europe/Stockholm", dateStyle: "short", timeStyle: "short" });
  const element = (id) => document.getElementById(id);
  let request = null, ahead = null, timer = null, dimming = null, drawnFor = null, build = null, heardAt = null, clockSkew = 0;

  nordflow.drawn = null;
  /** The server's time, whatever this computer's clock says. */
  nordflow.now = () => new Date(Date.now() + clockSkew);

  async function ask(url, signal, stamp) {
    const base = address.prefix();
    const reply = await fetch(`${location.origin}${base}/_nordflow/draw/${url.slice(base.length).replace(/^\//, "")}`, {
      signal: AbortSignal.any([AbortSignal.timeout(4 * PATIENCE_MS), ...(signal ? [signal] : [])]),
      headers: stamp ? { "X-Nordflow-Stamp": stamp } : {},
    });
    if (!reply.ok) throw new Error(`HTTP ${reply.status}`);
    const answer = await reply.json();
    clockSkew = Date.parse(reply.headers.get("X-Nordflow-Now")) - Date.now();
    return answer;
  }

  const isAhead = (url) => ahead?.url === url && Date.now() - ahead.at < IDLE_MS;

  /** Ask for where the user will probably go next. It is kept no longer than a page goes unchecked. */
  nordflow.readAhead = (url) => {
    if (url === drawnFor || isAhead(url)) return;
    const reply = ask(url).catch(() => null);
    ahead = { url, at: Date.now(), reply, answer: reply.then((answer) => !answer?.fetching && answer) };
  };

  /** What the page at `url` would say against its parameters, by name. */
  nordflow.refusals = async (url) => {
    if (url === drawnFor) return nordflow.drawn.refusals;
    const before = request;
    nordflow.readAhead(url);
    setBusy(true);
    const answer = await ahead.reply;
    if (request === before) setBusy(location.pathname + location.search !== drawnFor);
    return answer?.refusals ?? {};
  };

  /** With `ifChanged` the server may answer that all is as it was. */
  nordflow.draw = async ({ ifChanged = false } = {}) => {
    clearTimeout(timer);
    request?.abort();
    const mine = (request = new AbortController());
    const wanted = location.pathname + location.search;
    const isNew = wanted !== drawnFor;
    setBusy(isNew);
    const overdue = setTimeout(() => request === mine && !isNew && lose("The server is not answering"), PATIENCE_MS);
    try {
      const early = isNew && isAhead(wanted) && ahead.answer;
      ahead = isNew ? null : ahead;
      const answer = (await early) || (await ask(wanted, mine.signal, ifChanged && !isNew && nordflow.drawn.stamp));
      if (request === mine) take(answer, Boolean(early));
    } catch (error) {
      if (request !== mine) return;
      lose(`No contact with the server${error.message.startsWith("HTTP") ? ` (${error.message})` : ""}`);
      timer = setTimeout(nordflow.draw, RETRY_MS);
    } finally {
      clearTimeout(overdue);
    }
  };

  function take(answer, wasEarly) {
    if ((build ??= answer.build) !== answer.build) return location.reload();
    heardAt = nordflow.now();
    delete element("frame").dataset.contact;
    element("contact").textContent = "";
    if (answer.regions) {
      // The server snaps an MTU, and writes a date as ISO.
      const isSettled = [...address.parameters()].every(([name, value]) => value === (answer.parameters[name] ?? ""));
      if (!isSettled) history.replaceState(null, "", address.written(answer.path, Object.entries(answer.parameters)));
      drawnFor = location.pathname + location.search;
      show(answer);
    }
    setBusy(false);
    const { fetching, live, loading } = nordflow.drawn;
    const pause = fetching || loading || wasEarly ? FETCHING_MS : live * 1000 || IDLE_MS;
    timer = setTimeout(nordflow.draw, pause, { ifChanged: true });
  }

  /** Dimming repaints the whole page, so a quick answer is spared it. */
  function setBusy(isBusy) {
    element("frame").setAttribute("aria-busy", isBusy);
    if (isBusy) return void (dimming ??= setTimeout(() => element("content").classList.add("outdated"), DIM_MS));
    clearTimeout(dimming);
    dimming = null;
    element("content").classList.remove("outdated");
  }

  function lose(problem) {
    const since = heardAt ? ` since ${marketClock.format(heardAt)}` : "";
    element("placeholder")?.remove();
    element("frame").dataset.contact = "lost";
    element("contact").textContent = `${problem}${since}. What you see may be out of date. Trying again.`;
  }

  function show(answer) {
    const isOtherPage = nordflow.drawn?.path !== answer.path;
    nordflow.drawn = answer;
    nordflow.labels = answer.labels;
    nordflow.theme.force(answer.bare ? "dark" : null);
    document.title = answer.title;
    element("download").hidden = !answer.download;
    if (isOtherPage) {
      element("frame").scrollTop = 0; // on a phone it is the frame that scrolls
      Object.assign(element("frame").dataset, { bare: answer.bare, page: answer.path });
      for (const link of document.querySelectorAll("nav a")) link.setAttribute("aria-current", link.dataset.href === answer.path ? "page" : "false");
    }
    // A grid's widths and sorting belong to its page, and Dash would hand them on to a grid of the same id.
    if (isOtherPage) ReactDOM.flushSync(() => dash_clientside.set_props("content", { children: [] }));
    // At once, so that no frame shows one MTU's heading over another's figures.
    ReactDOM.flushSync(() => nordflow.repaint(isOtherPage));
    element("placeholder")?.remove();
    // A click resolves its link afresh, so this need not hold up the painting.
    requestAnimationFrame(() => setTimeout(address.refreshLinks));
    document.dispatchEvent(new CustomEvent("nordflow:drawn"));
  }

  let resizing = null;
  addEventListener("resize", () => {
    clearTimeout(resizing);
    resizing = setTimeout(() => nordflow.repaint(), 200);
  });
  addEventListener("popstate", () => {
    nordflow.typingIn = null;
    nordflow.draw();
  });
  // Browsers slow the timers of a hidden tab, and stop them in sleep.
  document.addEventListener("visibilitychange", () => document.hidden || !nordflow.drawn || nordflow.draw());
})();
