import type { ComponentChildren } from "preact";
import glossary from "./glossary.json";

export type TermName = keyof typeof glossary;

/** A market term that explains itself when pressed; `explanations.ts` shows the text. */
export function Term({ name, children }: { name: TermName; children?: ComponentChildren }) {
  return (
    <button type="button" class="term" data-term={name}>
      {children ?? glossary[name].title}
    </button>
  );
}
