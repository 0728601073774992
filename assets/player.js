/* The slider that plays through a day. It only moves the MTU in the address. */
(() => {
  const BEAT_MS = 600;
  const frame = () => document.getElementById("frame");
  const day = () => nordflow.drawn.steps.mtus.slice(1, -1);
  const place = () => day().findIndex(([, label]) => label === nordflow.drawn.steps.mtu);
  let playingOn = null, timer = null, moving = false;

  /** A whole drag or play is one step of Back. */
  function moveTo(index) {
    const [date, mtu] = day()[index];
    nordflow.address.change({ date, mtu }, { replace: moving });
    moving = true;
  }

  function stop() {
    clearTimeout(timer);
    playingOn = timer = null;
    moving = false;
    delete frame().dataset.playing;
  }

  function play() {
    playingOn = nordflow.drawn.path;
    frame().dataset.playing = "";
    moveTo((place() + 1) % day().length);
  }

  function beat() {
    timer = null;
    const isLeaving = nordflow.address.path() !== playingOn;
    if (isLeaving || !nordflow.drawn.steps || place() === day().length - 1) return stop();
    // What the user has just asked for is drawn first, and sets the next beat.
    if (frame().getAttribute("aria-busy") !== "true") moveTo(place() + 1);
  }

  // Each MTU waits for the one before to be drawn, so a slow server is never flooded.
  document.addEventListener("nordflow:drawn", () => {
    if (playingOn) timer ??= setTimeout(beat, BEAT_MS);
  });
  document.addEventListener("click", ({ target }) => target.closest?.("#play") && (playingOn ? stop() : play()));
  document.addEventListener("input", ({ target }) => {
    if (!target.matches(".player input")) return;
    if (playingOn) stop();
    if (frame().getAttribute("aria-busy") !== "true") moveTo(Number(target.value));
  });
  document.addEventListener("change", ({ target }) => {
    if (!target.matches(".player input")) return;
    moveTo(Number(target.value));
    moving = false;
  });
  addEventListener("popstate", stop);
})();
