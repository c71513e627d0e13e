// @ts-check
// In the list of lines to stop, a digit takes the step with that number.

document.addEventListener("keydown", (event) => {
  if (!/^[1-9]$/.test(event.key) || event.target instanceof HTMLInputElement) return;
  const steps = document.querySelectorAll('#menu[open] form[data-key^="obstruct "]');
  const step = steps[Number(event.key) - 1];
  if (!(step instanceof HTMLFormElement)) return;
  event.preventDefault();
  step.requestSubmit();
});
