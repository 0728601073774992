/* The wall's clock: the server's time in market time, running on while the server is away. */
(() => {
  const format = new Intl.DateTimeFormat("en-GB", { timeZone: "Europe/Stockholm", timeStyle: "long" });

  function write(id, text) {
    const element = document.getElementById(id);
    if (element && element.textContent !== text) element.textContent = text;
  }

  function tick() {
    if (!document.getElementById("wall-clock")) return;
    const [time, zone] = format.format(nordflow.now()).split(/\s/);
    write("wall-clock", time);
    write("wall-zone", `Market time · ${zone}`);
  }

  setInterval(tick, 200);
  document.addEventListener("nordflow:drawn", () => requestAnimationFrame(tick));
})();
