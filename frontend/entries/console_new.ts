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
// A market on the wall clock is meant to last, and would otherwise end with the first day's close.
document.querySelector<HTMLInputElement>("[name=follows_wall_clock]")?.addEventListener("change", (event) => {
  const days = document.querySelector<HTMLInputElement>("[name=days]");
  if (days?.value === "1" && (event.target as HTMLInputElement).checked) days.value = "";
});
document.querySelector(".case-list input:checked")?.scrollIntoView({ block: "nearest" });
