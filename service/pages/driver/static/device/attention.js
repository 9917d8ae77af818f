// Sound, vibration and a screen that stays on, for a driver who is not looking at the phone.

const RING_EVERY_MS = 2500;
const NOTE_SECONDS = 0.16;
const RING = { hertz: [880, 1175, 880, 1175], vibration: [300, 100, 300] };
const CHIME = { hertz: [660, 523], vibration: [200] };

let audio = null;
let ringing = null;
/** The promise of a wake lock, or of null if the browser gave none. */
let wakeLock = null;
let isAwake = false;

// A browser lets a page make a sound only after a tap.
addEventListener(
  "click",
  () => {
    audio ??= new AudioContext();
    audio.resume().catch(() => {});
  },
  { capture: true },
);
// A hidden page loses its lock, and must ask again.
document.addEventListener("visibilitychange", () => (wakeLock = null));

export const attention = {
  get needsTap() {
    return audio === null;
  },
  get keepsScreenOn() {
    return isAwake;
  },
  chime: () => play(CHIME),

  ring(isOn) {
    if (isOn === (ringing !== null)) return;
    clearInterval(ringing);
    ringing = isOn ? setInterval(play, RING_EVERY_MS, RING) : null;
    if (isOn) play(RING);
  },

  stayAwake(isOn) {
    if (isOn) {
      wakeLock ??= requestLock();
    } else {
      wakeLock?.then((lock) => lock?.release());
      wakeLock = null;
    }
  },
};

async function requestLock() {
  const lock = await navigator.wakeLock?.request("screen").catch(() => null);
  isAwake = Boolean(lock);
  lock?.addEventListener("release", () => (isAwake = false));
  return lock;
}

function play({ hertz, vibration }) {
  if (!audio) return;
  navigator.vibrate?.(vibration);
  // Notes given to a context that is not running would all sound when it next does.
  if (audio.state !== "running") return;
  hertz.forEach((frequency, index) => {
    const note = new OscillatorNode(audio, { frequency, type: "triangle" });
    note.connect(audio.destination);
    note.start(audio.currentTime + index * NOTE_SECONDS);
    note.stop(audio.currentTime + (index + 0.9) * NOTE_SECONDS);
  });
}
