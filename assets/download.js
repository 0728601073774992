/* The download panel. It asks first, so that a refusal is explained here instead of saved as a file. */
(() => {
  const element = (name) => document.getElementById(`download-${name}`);
  const ENDS = ["from", "to"];
  const TYPING_MS = 350;
  let offer = null;
  let sizing = new AbortController();
  let saving = new AbortController();

  function say(text, tone = "") {
    element("message").textContent = text;
    element("message").dataset.tone = tone;
  }

  function restarted(controller) {
    controller.abort();
    return new AbortController();
  }

  function pause(milliseconds, signal) {
    return new Promise((resolve) => setTimeout(resolve, milliseconds)).then(() => signal.throwIfAborted());
  }

  const address = (ending, query) =>
    `${location.origin}${nordflow.address.prefix()}/download/${element("dataset").value}${ending}?${new URLSearchParams(query)}`;
  const problemOf = ({ headers, status }) => headers.get("X-Nordflow-Problem") ?? `The server answered HTTP ${status}.`;
  const marketTime = () => (element("market-time").checked ? { market_time: "true" } : {});

  function rangeQuery() {
    const filters = element("filtered").checked ? { filtered: "true", ...offer.filters } : {};
    return { from: element("from").value.trim(), to: element("to").value.trim(), ...filters, ...marketTime() };
  }

  const rough = (number) => number.toLocaleString("en-US", { maximumSignificantDigits: 2 });

  function roughBytes(bytes) {
    const [unit, size] = [["GB", 1e9], ["MB", 1e6]].find(([, least]) => bytes >= least) ?? ["kB", 1e3];
    return `≈ ${rough(bytes / size)} ${unit}`;
  }

  function showSize(text, bytes) {
    element("size").textContent = text;
    for (const button of element("panel").querySelectorAll("[data-rows=range]")) {
      button.querySelector("small").textContent = bytes ? roughBytes(bytes[button.dataset.format]) : "";
    }
  }

  async function measure() {
    sizing = restarted(sizing);
    const { signal } = sizing;
    showSize("Working out the size…");
    try {
      await pause(TYPING_MS, signal);
      const reply = await fetch(address("/size", { ...rangeQuery(), date: offer.date }), { signal });
      if (!reply.ok) return showSize(problemOf(reply));
      const { rows, bytes, unheldDays } = await reply.json();
      const scope = element("filtered").checked ? "marked as a selection" : "with every column";
      const size = rows === null ? "No day is held to judge the size by." : `About ${rough(rows)} rows, ${scope}.`;
      const lacking = unheldDays ? ` ${unheldDays} ${unheldDays === 1 ? "day is" : "days are"} not held yet.` : "";
      showSize(size + lacking, bytes);
    } catch {
      if (!signal.aborted) showSize("The size could not be worked out.");
    }
  }

  function setRange(name) {
    ENDS.forEach((end, n) => dash_clientside.set_props(`download-${end}`, { value: offer.ranges[name][n] }));
    measure();
  }

  async function rewriteAsIso(box) {
    const typed = box.value;
    const { value } = await nordflow.boxes.iso(typed);
    if (value && box.value === typed) dash_clientside.set_props(box.id, { value });
  }

  function option(name, text, checked) {
    const box = Object.assign(document.createElement("input"), { type: "checkbox", id: `download-${name}`, checked });
    const label = document.createElement("label");
    label.append(box, text);
    return label;
  }

  function open() {
    offer = nordflow.drawn.download;
    element("dataset").replaceChildren(...offer.datasets.map(([name, title]) => new Option(title, name)));
    element("dataset").hidden = offer.datasets.length === 1;
    element("shown").hidden = !offer.shown;
    element("remark").textContent = offer.remark;
    const filtered = option("filtered", `Follow the filters: ${offer.filtersInWords}`, false);
    filtered.hidden = !offer.filtersInWords;
    const timed = option("market-time", "Add market time beside UTC", element("market-time")?.checked ?? false);
    element("options").replaceChildren(filtered, timed);
    setRange("day");
    say("");
    element("panel").showModal();
  }

  /* A server that is still fetching says when to ask again, and goes on meanwhile. */
  async function whenReady(url, signal) {
    for (;;) {
      const reply = await fetch(url, { method: "HEAD", signal });
      const seconds = Number(reply.headers.get("Retry-After"));
      if (reply.status !== 503 || !seconds) return reply;
      say(`${problemOf(reply)} The download starts by itself, as long as this panel stays open.`);
      await pause(seconds * 1000, signal);
      if (!element("panel").open) return reply;
    }
  }

  async function save({ dataset: { format, rows } }) {
    saving = restarted(saving);
    const { signal } = saving;
    const shown = { ...Object.fromEntries(new URLSearchParams(offer.shown ?? "")), ...marketTime() };
    const url = address(`.${format}`, rows === "shown" ? shown : rangeQuery());
    say("Getting the days ready. Any that the archive lacks are fetched first…");
    try {
      const reply = await whenReady(url, signal);
      if (!reply.ok) return say(problemOf(reply), "bad");
      Object.assign(document.createElement("a"), { href: url, download: "" }).click();
      const warning = reply.headers.get("X-Nordflow-Warning");
      say(`The download has started. ${warning ?? ""}`, warning ? "warn" : "");
    } catch {
      if (!signal.aborted) say("The server could not be reached.", "bad");
    }
  }

  document.addEventListener("click", ({ target }) => {
    const button = target.closest?.("#download-panel button");
    if (target.id === "download") open();
    else if (button?.id === "download-close") element("panel").close();
    else if (button?.dataset.range) setRange(button.dataset.range);
    else if (button?.dataset.format) save(button);
  });
  document.addEventListener("input", ({ target }) => {
    if (target.closest?.("#download-panel")) measure();
  });
  document.addEventListener("change", ({ target }) => {
    if (ENDS.some((end) => target === element(end))) rewriteAsIso(target);
  });
})();
