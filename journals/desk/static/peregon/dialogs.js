// Questions and passing messages.

const TOAST_SECONDS = 12;
let toastTimer;

export function element(tag, text = "", className = "") {
  const made = document.createElement(tag);
  made.textContent = text;
  if (className) made.className = className;
  return made;
}

export function toast(...parts) {
  const box = document.getElementById("toast");
  box.replaceChildren(...parts);
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => box.replaceChildren(), TOAST_SECONDS * 1000);
}

// Gives false if the person declines; otherwise true, or the `reason` they typed.
// With `doubt`, Enter declines, and the key «Д» agrees.
export function ask({ text, reason = "", doubt = false }) {
  const dialog = document.getElementById("question");
  const input = dialog.querySelector("input");
  dialog.querySelector("p").textContent = text;
  input.parentElement.hidden = !reason;
  input.previousElementSibling.textContent = reason;
  input.required = Boolean(reason);
  input.value = "";
  dialog.querySelector("kbd").hidden = Boolean(reason) || !doubt;
  dialog.onkeydown = (event) => {
    if (event.code !== "KeyL" || reason || event.ctrlKey || event.altKey || event.metaKey) return;
    event.preventDefault();
    event.stopPropagation();
    dialog.close("yes");
  };
  // The second half of the double click that opened it neither answers nor takes the focus.
  dialog.onmousedown = dialog.onclick = (event) => {
    if (event.detail > 1 && event.target !== input) event.preventDefault();
  };
  dialog.returnValue = "";
  dialog.showModal();
  if (doubt) dialog.querySelector("[formnovalidate]").focus();
  return new Promise((answer) => {
    const closed = () => answer(dialog.returnValue === "yes" && (!reason || input.value.trim()));
    dialog.addEventListener("close", closed, { once: true });
  });
}
