// @ts-check
// Commands take turns. What is entered while one is under way waits for it; only a repeat is left out.

// For so long after a step, the same key or a click on the same spot must not take the next one.
const SETTLING = 450;
const SAME_SPOT = 8; // pixels
const MODIFIERS = ["Shift", "Control", "Alt", "Meta"];
/** @type {Set<unknown>} the forms that have been sent, and not typed in since */
const sent = new Set();
let last = { key: "", x: 0, y: 0 };
let gestures = 0; // each unlike the one before it
let gesturesAtCommand = 0;
let waiting = 0;
let queue = Promise.resolve();
let endSettling = () => {};

export function goOn() {
  gestures++;
  endSettling();
}

function notice(/** @type {string} */ key, x = 0, y = 0) {
  if (key !== last.key || Math.hypot(x - last.x, y - last.y) > SAME_SPOT) goOn();
  last = { key, x, y };
}

/** Whether the person has done anything new since the command that is under way. */
export const hasGoneOn = () => waiting > 1 || gestures !== gesturesAtCommand;

/** Whether sending this form now is the second half of a double click, or a bouncing Enter. */
export const isRepeat = (/** @type {HTMLFormElement} */ form) =>
  sent.has(form) || (waiting > 0 && gestures === gesturesAtCommand);

/** An answer to a command's own question is a part of that command. */
export function noteAnswer() {
  gesturesAtCommand = gestures;
}

/** @returns {Promise<void>} */
function settling() {
  return new Promise((resume) => {
    endSettling = resume;
    setTimeout(resume, hasGoneOn() ? 0 : SETTLING);
  });
}

/**
 * @param {HTMLFormElement} form
 * @param {() => Promise<boolean>} command tells whether it took a step
 */
export function inTurn(form, command) {
  gesturesAtCommand = gestures;
  sent.add(form);
  waiting++;
  endSettling();
  document.body.classList.add("busy");
  queue = queue
    .then(command)
    .finally(() => sent.delete(form))
    .then((isTaken) => (isTaken ? settling() : undefined), reportError)
    .then(() => void document.body.classList.toggle("busy", --waiting > 0));
}

addEventListener("pointerdown", (event) => notice("pointer", event.screenX, event.screenY), true);
addEventListener(
  "keydown",
  (event) => {
    if (event.key === "Enter" && event.repeat) event.preventDefault();
    if (!MODIFIERS.includes(event.key)) notice(event.key);
  },
  true,
);
addEventListener(
  "input",
  ({ target }) => {
    sent.delete(/** @type {HTMLInputElement} */ (target).form);
    goOn();
  },
  true,
);
