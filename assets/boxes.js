/* Boxes for a day, a number or a name. What is typed is tried on the server before it enters the address,
 * so that a slip is named at its box and the page stays as it is.
 */
window.nordflow = window.nordflow || {};

nordflow.boxes = (() => {
  const { address } = nordflow;
  // A period moves one end at a time, and may be no period in between.
  const OTHER_END = { from: "to", to: "from", start: "end", end: "start" };
  const MARGIN = 8;
  /** By parameter: its field, and the value if it was the page that refused it. */
  const slips = new Map();
  /** By parameter: what is typed and has not taken effect. */
  const drafts = new Map();
  const attempts = new WeakMap();
  let slippedAt = null;

  const fieldOf = (name) => document.querySelector(`[data-box][data-control="${name}"]`);
  const boxOf = (field) => field.querySelector("input");

  function write(name, value) {
    drafts.set(name, value);
    dash_clientside.set_props({ box: name }, { value });
  }

  /** `{value}` as an address has it, or `{problem}`. `kind` is "day", "time" or "number". */
  async function read(kind, text) {
    try {
      const reply = await fetch(`${location.origin}${address.prefix()}/_nordflow/read/${kind}?${new URLSearchParams({ text })}`);
      return reply.ok ? await reply.json() : { problem: `The server answered HTTP ${reply.status}, so nothing was changed` };
    } catch {
      return { problem: "The server could not be reached, so nothing was changed" };
    }
  }

  async function valueOf(field, text) {
    const { box: kind, first, last } = field.dataset;
    if (!text || kind === "name") return { value: text };
    const reading = await read(kind, text);
    const isOutside = reading.value < first || reading.value > last;
    return isOutside ? { problem: `${reading.value} is out of range; choose a day from ${first} to ${last}` } : reading;
  }

  function tell(field, problem) {
    const note = field.querySelector(".slip");
    note.textContent = problem && `${problem}.`;
    note.style.translate = "";
    boxOf(field).setAttribute("aria-invalid", Boolean(problem));
    if (problem) note.style.translate = `${Math.min(0, innerWidth - MARGIN - note.getBoundingClientRect().right)}px`;
  }

  function refuse(name, problem, value) {
    const field = fieldOf(name);
    if (!field) return forget(name);
    slips.set(name, { field, value });
    slippedAt = location.href;
    tell(field, problem);
  }

  /** Back to what the page shows. */
  function forget(name) {
    if (slips.has(name)) tell(slips.get(name).field, "");
    slips.delete(name);
    drafts.delete(name);
    nordflow.touched(name);
  }

  /** `known` is the value, where the text is only its label. */
  async function enter(field, text, known) {
    const [name, page] = [field.dataset.control, address.path()];
    const attempt = {};
    attempts.set(field, attempt);
    field.setAttribute("aria-busy", true);
    const { value, problem } = known ? { value: known } : await valueOf(field, text.trim());
    const other = OTHER_END[name];
    const values = { ...(slips.get(other)?.value && { [other]: slips.get(other).value }), [name]: value };
    const refusals = problem ? {} : await nordflow.refusals(address.changed({ ...nordflow.pinned(name), ...values }));
    if (attempts.get(field) !== attempt) return;
    attempts.delete(field);
    field.removeAttribute("aria-busy");
    const refusal = refusals[name] ?? refusals[other];
    if (address.path() !== page && !address.isShared(name)) return forget(name);
    if (problem) return refuse(name, problem);
    if (refusal) {
      if (field.dataset.box === "day") write(name, value);
      return refuse(name, refusal, value);
    }
    Object.keys(values).forEach(forget);
    address.change({ ...nordflow.pinned(name), ...values });
  }

  const on = (type, handle) =>
    document.addEventListener(type, (event) => {
      const field = event.target.closest?.("[data-box]");
      if (field && boxOf(field) === event.target) handle(field, field.dataset.control, event);
    });
  on("input", (field, name, { target }) => {
    drafts.set(name, target.value);
    attempts.delete(field);
    field.removeAttribute("aria-busy");
    slips.delete(name);
    tell(field, "");
  });
  on("focusout", (field, name) => {
    if (drafts.has(name) && !slips.has(name) && !attempts.has(field)) enter(field, drafts.get(name));
  });
  on("keydown", (field, name, { key }) => {
    if (!drafts.has(name)) return;
    if (key === "Enter") enter(field, drafts.get(name));
    if (key !== "Escape") return;
    forget(name);
    nordflow.repaint();
  });
  // The calendar's own input would read 01.12.2026 as January, so it only opens the calendar.
  document.addEventListener("focusin", ({ target }) => {
    if (target.matches(".calendar .dash-datepicker-input")) target.readOnly = true;
  });
  // A slip belongs to the view in which it was made.
  document.addEventListener("nordflow:drawn", () => {
    for (const name of drafts.keys()) if (!fieldOf(name)) forget(name);
    if (!slips.size || location.href === slippedAt) return;
    [...slips.keys()].forEach(forget);
    nordflow.repaint();
  });

  /** A choice from a box's calendar or list. */
  function pick(name, value, label = value) {
    write(name, label);
    enter(fieldOf(name), label, value);
  }

  return { pick, read, unfinished: (name) => drafts.get(name), iso: (text) => read("time", text) };
})();
