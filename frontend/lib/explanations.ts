/** Shows the glossary's text beside any `[data-term]` that is pressed, by mouse, finger or key. */
import glossary from "./glossary.json";

const MARGIN = 8;

export function explainTerms(): void {
  const bubble = Object.assign(document.createElement("div"), { className: "explanation", role: "status" });
  let shownFor: HTMLElement | null = null;

  const hide = () => {
    bubble.remove();
    shownFor = null;
  };
  const show = (term: HTMLElement) => {
    const entry = glossary[term.dataset.term as keyof typeof glossary];
    if (!entry) return;
    shownFor = term;
    bubble.textContent = "";
    // A modal dialog covers everything outside itself.
    (term.closest("dialog, main") ?? document.body).append(bubble);
    // Screen readers announce a live region's text only if it comes after the region.
    requestAnimationFrame(() => {
      bubble.textContent = `${entry.title}: ${entry.text}`;
      const at = term.getBoundingClientRect();
      const below = at.bottom + bubble.offsetHeight + MARGIN < innerHeight;
      bubble.style.left = `${Math.max(MARGIN, Math.min(at.left, innerWidth - bubble.offsetWidth - MARGIN))}px`;
      bubble.style.top = `${below ? at.bottom + MARGIN : at.top - bubble.offsetHeight - MARGIN}px`;
    });
  };

  document.addEventListener("click", (event) => {
    const term = (event.target as Element).closest<HTMLElement>("[data-term]");
    if (term && term !== shownFor) show(term);
    else hide();
  });
  document.addEventListener("keydown", (event) => ["Escape", "Tab"].includes(event.key) && hide());
  addEventListener("wheel", hide, { passive: true });
  addEventListener("touchmove", hide, { passive: true });
}
