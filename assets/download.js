/* The download panel. It asks first, so that a refusal is explained here instead of saved as a file. */
(() => {
  const element = (name) => document.getElementById(`download-${name}`);
  let offer = null;

  function say(text, tone = "") {
    element("message").textContent = text;
    element("message").dataset.tone = tone;
  }

  function setRange(name) {
    ["from", "to"].forEach((end, n) => dash_clientside.set_props(`download-${end}`, { value: offer.ranges[name][n] }));
  }

  function open() {
    offer = nordflow.drawn.download;
    element("dataset").replaceChildren(...offer.datasets.map(([name, title]) => new Option(title, name)));
    element("dataset").hidden = offer.datasets.length === 1;
    element("shown").hidden = !offer.shown;
    setRange("day");
    say("");
    element("panel").showModal();
  }

  async function save({ dataset: { format, rows } }) {
    const bound = (end) => element(end).value.trim().replace(" ", "T");
    const query = rows === "shown" ? offer.shown : new URLSearchParams({ from: bound("from"), to: bound("to") });
    const url = `${location.origin}${nordflow.address.prefix()}/download/${element("dataset").value}.${format}?${query}`;
    say("Getting the days ready. Any that the archive lacks are fetched first…");
    try {
      const { ok, status, headers } = await fetch(url, { method: "HEAD" });
      if (!ok) return say(headers.get("X-Nordflow-Problem") ?? `The server answered HTTP ${status}.`, "bad");
      Object.assign(document.createElement("a"), { href: url, download: "" }).click();
      const warning = headers.get("X-Nordflow-Warning");
      say(`The download has started. ${warning ?? ""}`, warning ? "warn" : "");
    } catch {
      say("The server could not be reached.", "bad");
    }
  }

  document.addEventListener("click", ({ target }) => {
    if (target.id === "download") open();
    else if (target.id === "download-close") element("panel").close();
    else if (target.matches("#download-panel [data-range]")) setRange(target.dataset.range);
    else if (target.matches("#download-panel [data-format]")) save(target);
  });
})();
