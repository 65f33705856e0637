/** Single-key shortcuts, which a trader can switch off. */
import { useLayoutEffect, useRef } from "preact/hooks";
import { recall } from "./preferences";

/** A letter means nothing in a number field, so shortcuts work there too. */
function takesText(target: HTMLElement): boolean {
  if (target.closest("dialog")) return true;
  if (target.matches("[inputmode=numeric], [inputmode=decimal], [type=radio], [type=checkbox]")) return false;
  return target.matches("input, select, textarea");
}

export function useShortcuts(actions: Record<string, () => void>): void {
  const latest = useRef(actions);
  latest.current = actions;
  useLayoutEffect(() => {
    const onKeyDown = (event: KeyboardEvent) => {
      const action = latest.current[event.key?.toLowerCase()];
      const modified = event.ctrlKey || event.metaKey || event.altKey || event.repeat;
      if (!action || modified || takesText(event.target as HTMLElement) || recall("shortcuts") === "off")
        return;
      event.preventDefault();
      action();
    };
    document.addEventListener("keydown", onKeyDown);
    return () => document.removeEventListener("keydown", onKeyDown);
  }, []);
}
