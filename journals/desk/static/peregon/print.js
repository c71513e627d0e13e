// Opens the print dialog for a blank. The PDF is fetched once, since a second fetch is a duplicate.

import { element, toast } from "./dialogs.js";

const KEPT_FOR = 120_000;

export async function printBlank({ pdf_url: address, notice }) {
  const response = await fetch(notice ? `${address}?with_notice=true` : address).catch(() => null);
  if (!response?.ok) {
    return toast(element("p", "Бланк выдан, но не напечатан. Напечатайте его из вкладки «Бланки»."));
  }
  const file = URL.createObjectURL(await response.blob());
  const frame = element("iframe", "", "print-frame");
  Object.assign(frame, { title: "Бланк для печати", src: file, tabIndex: -1 });
  frame.addEventListener("load", () => {
    const focused = document.activeElement;
    try {
      frame.contentWindow.print();
    } catch {
      // Some browsers keep their PDF viewer out of reach; the link below serves them.
    }
    focused?.focus();
  });
  document.body.append(frame);
  const link = Object.assign(element("a", "откройте бланк"), { href: file, target: "_blank" });
  toast(element("span", "Бланк отправлен на печать. Если окно печати не появилось, "), link, ".");
  setTimeout(() => {
    frame.remove();
    URL.revokeObjectURL(file);
  }, KEPT_FOR);
}

document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-print]");
  if (button) printBlank({ pdf_url: button.dataset.print });
});
