import "../console/new.css";

/** Adds an empty row to one of the form's lists, as Django's formsets expect it. */
function addRow(button: HTMLElement): void {
  const section = button.closest("section");
  const template = section?.querySelector("template");
  const total = section?.querySelector<HTMLInputElement>(`[name="${button.dataset.addRow}-TOTAL_FORMS"]`);
  if (!template || !total) return;
  template.insertAdjacentHTML("beforebegin", template.innerHTML.replaceAll("__prefix__", total.value));
  total.value = String(Number(total.value) + 1);
  template.previousElementSibling?.querySelector("input")?.focus();
}

for (const button of document.querySelectorAll<HTMLElement>("[data-add-row]")) {
  button.addEventListener("click", () => addRow(button));
}
document.querySelector(".case-list input:checked")?.scrollIntoView({ block: "nearest" });
