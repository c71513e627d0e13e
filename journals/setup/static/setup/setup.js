// Import forms, and the "tick all" button. The chosen file stays here and goes with every step.

const NO_ANSWER =
  "Сервер не ответил или вход устарел. Обновите страницу и выберите файл снова: проверка покажет, что уже записано.";

function notice(text) {
  const paragraph = document.createElement("p");
  paragraph.className = "notice bad";
  paragraph.setAttribute("role", "alert");
  paragraph.textContent = text;
  return paragraph;
}

function setUpImport(form) {
  const picker = form.querySelector("[type=file]");
  const answer = form.querySelector("[data-answer]");
  let file;

  async function send(submitter) {
    if (form.ariaBusy === "true") return;
    if (!file) return picker.click();
    const body = new FormData(form, submitter);
    const focused = document.activeElement.id;
    body.set("file", file, "file");
    body.set("name", form.querySelector("[data-file-name]").textContent);
    form.ariaBusy = "true";
    answer.inert = picker.disabled = true;
    try {
      const response = await fetch(location.pathname, { method: "POST", body, redirect: "error" });
      if (!response.ok) throw new Error(response.statusText);
      answer.innerHTML = await response.text();
    } catch {
      answer.replaceChildren(notice(NO_ANSWER));
    }
    form.ariaBusy = "false";
    answer.inert = picker.disabled = false;
    const next = answer.querySelector("[data-report] h2") ?? document.getElementById(focused);
    (next ?? answer.querySelector("select"))?.focus();
  }

  async function takeFile() {
    if (!picker.files.length) return;
    answer.replaceChildren();
    form.querySelector("[data-file-name]").textContent = picker.files[0].name;
    // One byte over the limit is enough for the server to say so.
    file = new Blob([await picker.files[0].slice(0, Number(form.dataset.upload) + 1).arrayBuffer()]);
    send();
  }

  // Or choosing the same file again, once mended, would pass unnoticed.
  picker.addEventListener("click", () => (picker.value = ""));
  picker.addEventListener("change", takeFile);
  takeFile(); // one chosen before this script came
  // A preview must not outlive the choices that it shows.
  form.addEventListener("input", () => answer.querySelector("[data-report]")?.remove());
  answer.addEventListener("change", (event) => event.target.matches("[data-resend]") && send());
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    send(event.submitter);
  });
}

document.querySelectorAll("[data-upload]").forEach(setUpImport);

document.querySelector("[data-tick-all]")?.addEventListener("click", (event) => {
  const boxes = [...event.target.closest("fieldset").querySelectorAll("[type=checkbox]")];
  const tick = boxes.some((box) => !box.checked);
  boxes.forEach((box) => (box.checked = tick));
});

document.querySelector("[aria-invalid=true]")?.focus();
