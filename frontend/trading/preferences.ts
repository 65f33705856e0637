/** What this browser remembers. Where storage is blocked, it remembers until the page is closed. */

type Name = "tour" | "shortcuts";

const unsaved = new Map<Name, string>();

export function recall(name: Name): string | null {
  try {
    return unsaved.get(name) ?? localStorage.getItem(`parkett.${name}`);
  } catch {
    return null;
  }
}

export function remember(name: Name, value: string): void {
  try {
    localStorage.setItem(`parkett.${name}`, value);
  } catch {
    unsaved.set(name, value);
  }
}
