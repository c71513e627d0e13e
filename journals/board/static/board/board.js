// The dialog in which the dispatcher writes an order or a warning, and the order's preview.

import { post } from "../peregon/api.js";
import { element, toast } from "../peregon/dialogs.js";
import { FieldError, bodyOf, labelOf, showConditionalFields } from "../peregon/fields.js";

const TYPING_PAUSE = 250;
const dialog = document.getElementById("compose");
let opened = {};
let previewed = "";
let typing;

async function fill() {
  const chosen = dialog.querySelector("select");
  const query = String(new URLSearchParams({ ...opened, about: chosen.value }));
  const holder = dialog.querySelector("[data-form]");
  holder.dataset.form = query;
  holder.replaceChildren();
  const response = await fetch(`/board/form?${query}`).catch(() => null);
  const html = response?.ok && !response.redirected ? await response.text() : "";
  if (holder.dataset.form !== query) return;
  if (!html) return holder.replaceChildren(element("p", "Форма не открылась. Проверьте связь и обновите страницу.", "notice bad"));
  holder.innerHTML = html;
  previewed = "";
  showConditionalFields(holder);
  const form = holder.querySelector("form");
  if (opened.what === "order") {
    const preview = element("p", "", "preview");
    preview.setAttribute("aria-live", "polite");
    form.querySelector(".step-go").before(preview);
    showPreview(form);
  }
  if (document.activeElement !== chosen) form.querySelector("select, input").focus();
}

function open({ compose: what, about, extend = "" }) {
  opened = { what, extends: extend };
  const chosen = dialog.querySelector("select");
  for (const group of chosen.querySelectorAll("optgroup")) group.hidden = group.disabled = what !== "order";
  if (about) chosen.value = about;
  if (chosen.selectedOptions[0].matches("optgroup:disabled *")) chosen.selectedIndex = 0;
  chosen.disabled = Boolean(extend);
  dialog.querySelector("h2").textContent =
    what === "order" ? "Приказ" : extend ? "Продление предупреждения" : "Предупреждение";
  dialog.showModal();
  if (about) chosen.blur();
  else chosen.focus();
  fill();
}

function draftOf(form) {
  const [{ path, body }] = JSON.parse(form.dataset.calls);
  try {
    return { path, body: bodyOf(form, body) };
  } catch (error) {
    if (!(error instanceof FieldError)) throw error;
    return { missing: labelOf(error.input) };
  }
}

async function showPreview(form) {
  const box = form.querySelector(".preview");
  const show = (text, look = "") => {
    if (box.textContent !== text) box.textContent = text;
    box.className = `preview ${look}`;
  };
  const draft = draftOf(form);
  if (draft.missing) return show(`Заполните поле «${draft.missing}», и здесь появится текст приказа.`, "hint");
  const { ok, status, body } = await post(`${draft.path}?dry_run=true`, draft.body);
  if (!form.isConnected || JSON.stringify(draft) !== JSON.stringify(draftOf(form))) return;
  previewed = JSON.stringify(draft);
  const grave = form.parentElement.dataset.grave.split(" ").includes(draft.body.kind);
  form.dataset.confirm = grave || !ok ? `Передать приказ?${ok ? ` «${body.entry.text}»` : ""}` : "";
  if (ok) show(`Приказ № ${body.entry.number}. ${body.entry.text.replace(/(?<![.!?…])$/, ".")} ${body.entry.signed_by}`);
  else if (body.errors) show(Object.values(body.errors)[0][0], "refused");
  else show(status ? `${body.detail} ${body.rule ? `(${body.rule})` : ""}` : "Нет связи с сервером.", "refused");
}

// An order goes only once its words have been on the screen.
function holdUnseenOrder(event) {
  const form = event.target;
  if (!form.querySelector(".preview")) return;
  const draft = draftOf(form);
  if (draft.missing || JSON.stringify(draft) === previewed) return;
  event.preventDefault();
  event.stopPropagation();
  clearTimeout(typing);
  showPreview(form);
}

function announce({ detail: { form, answer } }) {
  if (!dialog.contains(form)) return;
  dialog.close();
  const lacking = answer.trains_without_it?.join(", № ");
  const done = opened.what === "order" ? `Приказ № ${answer.number} передан.` : `Предупреждение № ${answer.number} записано.`;
  toast(element("p", lacking ? `${done} Его нет в ДУ-61 у поездов № ${lacking}.` : done));
}

document.addEventListener("click", ({ target }) => {
  const opener = target.closest("[data-compose]");
  if (opener) open(opener.dataset);
  if (target.closest("[data-print-page]")) print();
});

document.addEventListener("peregon:accepted", ({ detail: { form } }) => {
  const address = form.closest("[data-then]")?.dataset.then;
  if (address) location.assign(address);
});

if (dialog) {
  dialog.querySelector("select").addEventListener("change", fill);
  dialog.addEventListener("submit", holdUnseenOrder);
  dialog.addEventListener("input", ({ target: { form } }) => {
    if (!form?.querySelector(".preview")) return;
    form.querySelector(".outcome").replaceChildren();
    clearTimeout(typing);
    typing = setTimeout(showPreview, TYPING_PAUSE, form);
  });
  document.addEventListener("peregon:accepted", announce);
  // The number, the minute and the rules' answer can all change while the dialog stands open.
  document.addEventListener("peregon:updated", () => {
    const form = dialog.open && dialog.querySelector(".preview")?.closest("form");
    if (form && !document.body.classList.contains("busy")) showPreview(form);
  });
}
