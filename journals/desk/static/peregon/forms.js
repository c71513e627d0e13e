// Submits every form[data-calls] to the API, and shows a refusal with what can be done about it.

import { newKey, post } from "./api.js";
import { ask, element, toast } from "./dialogs.js";
import { FieldError, bodyOf, complaint, fillInWords, readingsGoneDown, showConditionalFields } from "./fields.js";
import { isOffline, refresh, refreshAfterCommand } from "./live.js";
import { printBlank } from "./print.js";
import { hasGoneOn, inTurn, isRepeat, noteAnswer } from "./turns.js";

const unanswered = new Map();
let agreed = ""; // a way out of a refusal does not ask the same question again
let common = () => ({});

// `provider` gives fields for every command, such as the time of an entry copied from paper.
export function addToEveryCommand(provider) {
  common = provider;
}

function followFields(root) {
  showConditionalFields(root);
  fillInWords(root);
}

function say(form, ...parts) {
  const outcome = form.querySelector(".outcome");
  if (!(outcome && form.isConnected)) return parts.length && toast(...parts);
  outcome.replaceChildren(...parts);
  if (parts.length) outcome.scrollIntoView({ block: "nearest" });
}

function blame(form, input, message) {
  if (!input) return say(form, element("p", message));
  input.setAttribute("aria-invalid", "true");
  input.closest("details")?.setAttribute("open", "");
  input.focus();
  say(form, element("p", complaint(input, message)));
}

function showInvalid(form, { errors }) {
  const [field, [message]] = Object.entries(errors)[0];
  const [, inner, text] = /^(?:([a-z_0-9.]+): )?(.*)$/s.exec(message);
  const inputs = [...form.querySelectorAll("[name]")];
  const input =
    inputs.find((each) => each.name === `${field}.${inner}`) ??
    inputs.find((each) => each.name.split(".")[0] === field);
  blame(form, input, text);
}

// The call that puts the surname typed in a step on record, so that it is typed only once.
function introduction(form, selector) {
  const input = form.querySelector(selector);
  if (!input) return [];
  const [station] = /^\/stations\/[^/]+/.exec(JSON.parse(form.dataset.calls)[0].path);
  const body = { station: input.dataset.surnameAt, duty_officer: input.value.trim() };
  return [{ path: `${station}/neighbour-shifts`, body }];
}

function wayOut(form, extra, label, question, more) {
  const button = element("button", label);
  button.type = "button";
  button.addEventListener("click", async () => {
    const answer = question ? await ask(question) : true;
    if (answer) run(form, { ...extra, ...more(answer) });
  });
  return button;
}

function showRefusal(form, problem, extra) {
  const ways = element("div", "", "row");
  if (problem.code === "wrong_parity") {
    ways.append(wayOut(form, extra, "Поезд сохраняет номер", null, () => ({ keep_number: true })));
  }
  const [relief] = problem.code === "surname_mismatch" ? introduction(form, "[data-surname-at]") : [];
  if (relief) {
    const label = `У соседа новый дежурный: ${relief.body.duty_officer}`;
    ways.append(wayOut(form, extra, label, null, () => ({ before: [relief] })));
  }
  if (problem.code === "time_out_of_order" && !extra.late) {
    const text = "Запись войдёт в журнал как история: она ничего не разрешает. Внести?";
    ways.append(wayOut(form, extra, "Внести задним числом", { text }, () => ({ late: true })));
  }
  if (("fact" in form.dataset || problem.code.startsWith("track_")) && problem.code !== "not_on_duty") {
    const text = "Запись будет помечена как нарушение, и её увидит диспетчер.";
    const question = { text, reason: "Причина" };
    ways.append(wayOut(form, extra, "Так и было: записать с причиной", question, (irregular) => ({ irregular })));
  }
  const parts = [element("p", `Отказано. ${problem.detail}`), element("p", problem.rule, "why")];
  say(form, ...parts, ...(ways.children.length ? [ways] : []));
}

function showProblem(form, { status, body }, extra) {
  if (status === 409) showRefusal(form, body, extra);
  else if (body.errors) showInvalid(form, body);
  else if (status === 401) say(form, element("p", "Вход в систему закончился. Войдите снова."));
  else if (status) say(form, element("p", body.detail));
  else say(form, element("p", "Ответа нет. Когда связь вернётся, проверьте по журналу, внесена ли запись."));
}

// The same command sent again after no answer keeps its key, so it cannot be entered twice.
async function send(path, body) {
  const command = JSON.stringify([path, body]);
  const key = unanswered.get(command) ?? newKey();
  unanswered.clear();
  const answer = await post(path, body, key);
  if (answer.status === 0 || answer.status >= 500) unanswered.set(command, key);
  return answer;
}

async function isMeant(form) {
  const down = readingsGoneDown(form);
  const question = form.dataset.confirm ?? (down.length ? "Показание верно?" : "");
  const doubt = "doubt" in form.dataset || down.length > 0;
  const text = [...down, question].join(" ");
  if (!question || text === agreed) return true;
  agreed = (await ask({ text, doubt })) ? text : "";
  noteAnswer();
  return Boolean(agreed);
}

// A command is what the form held when it was sent, however long it then waits for its turn.
function commandOf(form, { before = introduction(form, "[data-first-surname]"), ...extra }) {
  const [first, ...following] = JSON.parse(form.dataset.calls);
  const shared = common();
  const body = { ...shared, ...bodyOf(form, first.body, shared.at ? Date.parse(shared.at) : undefined), ...extra };
  return { before, first, following, shared, body, extra };
}

async function carryOut(form, { before, first, following, shared, body, extra }) {
  if (!(await isMeant(form))) return false;
  for (const call of before) {
    const earlier = await send(call.path, { ...shared, ...call.body });
    if (!earlier.ok) return showProblem(form, earlier, extra);
  }
  const answer = await send(first.path, body);
  if (!answer.ok) {
    showProblem(form, answer, extra);
    if (answer.status === 409) await refresh();
    return false;
  }
  for (const call of following) {
    const next = await send(call.path, { ...shared, ...call.body });
    if (!next.ok) toast(element("p", next.body.detail ?? "Вторая запись не внесена: нет ответа."));
  }
  // A blank copied from paper is already in the driver's hands.
  if ("prints" in form.dataset && answer.body.pdf_url && !answer.body.entered_late && !shared.at) {
    printBlank(answer.body);
  }
  const detail = { answer: answer.body, body, form, hasGoneOn };
  form.reset();
  followFields(form);
  document.dispatchEvent(new CustomEvent("peregon:accepted", { detail }));
  if ("go" in form.dataset) return location.assign(form.dataset.go || location.href);
  await refreshAfterCommand();
  document.dispatchEvent(new CustomEvent("peregon:settled", { detail }));
  return true;
}

function run(form, extra = {}) {
  say(form);
  for (const input of form.querySelectorAll("[aria-invalid]")) input.removeAttribute("aria-invalid");
  if (isOffline()) return say(form, element("p", "Нет связи с сервером: записи не принимаются.", "unsent"));
  if (form.dataset.calls === "[]") return;
  try {
    const command = commandOf(form, extra);
    inTurn(form, () => carryOut(form, command));
  } catch (error) {
    if (!(error instanceof FieldError)) throw error;
    blame(form, error.input.form === form ? error.input : null, error.message);
  }
}

document.addEventListener("submit", (event) => {
  if (!event.target.dataset.calls) return;
  event.preventDefault();
  if (isRepeat(event.target)) return;
  agreed = "";
  run(event.target);
});
document.addEventListener("input", ({ target }) => target.form && followFields(target.form));
document.addEventListener("peregon:link", () => {
  if (isOffline()) return;
  for (const note of document.querySelectorAll(".unsent")) note.textContent = "Запись не внесена: не было связи. Повторите её.";
});
document.addEventListener("peregon:updated", () => followFields(document));
followFields(document);
