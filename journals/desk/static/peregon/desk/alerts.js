// An incoming telephonogram or order sounds at once, and again until it is answered.

import { element, toast } from "../dialogs.js";
import { isOffline } from "../live.js";

const NAG_EVERY = 15_000;
const title = document.title;
const silenced = element("p", "Чтобы слышать вызовы, нажмите любую клавишу.");
let known = new Set();
let wasOffline = false;
let audio, nagging;

function chime(pitches) {
  document.dispatchEvent(new Event("peregon:chime"));
  if (!navigator.userActivation?.hasBeenActive && !audio) {
    return toast(silenced);
  }
  audio ??= new AudioContext();
  pitches.forEach((frequency, index) => {
    const start = audio.currentTime + index * 0.18;
    const tone = new OscillatorNode(audio, { frequency });
    const volume = new GainNode(audio, { gain: 0 });
    volume.gain.setValueAtTime(0.25, start).exponentialRampToValueAtTime(0.001, start + 0.35);
    tone.connect(volume).connect(audio.destination);
    tone.start(start);
    tone.stop(start + 0.35);
  });
}

const ring = () => chime([880, 1175]);

function check() {
  const waiting = new Set([...document.querySelectorAll("#panel .step.incoming")].map((s) => s.dataset.key));
  document.title = waiting.size ? `(${waiting.size}) Вызов! ${title}` : title;
  if (!waiting.size || [...waiting].some((key) => !known.has(key))) {
    clearInterval(nagging);
    if (waiting.size) {
      ring();
      nagging = setInterval(ring, NAG_EVERY);
    }
  }
  known = waiting;
}

for (const touch of ["keyup", "click"]) document.addEventListener(touch, () => silenced.remove());
document.addEventListener("peregon:updated", check);
document.addEventListener("peregon:accepted", ({ detail: { answer } }) => {
  const trains = answer.trains_without_it?.join(", ");
  if (trains) toast(element("p", `Поезда № ${trains} получили ДУ-61 без этого предупреждения. Сообщите машинистам.`));
});
setInterval(() => {
  if (isOffline() && !wasOffline) chime([440, 330, 220]);
  wasOffline = isOffline();
}, 500);
check();
