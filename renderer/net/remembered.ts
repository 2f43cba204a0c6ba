/** What this browser remembers of its till. A browser that refuses storage remembers nothing. */
export type Remembered = "grainpass-lane" | "grainpass-keyboard" | "grainpass-reader-notice";

export function recall(name: Remembered): string | null {
  try {
    return localStorage.getItem(name);
  } catch {
    return null;
  }
}

/** Returns whether it was stored. */
export function remember(name: Remembered, value: string): boolean {
  try {
    localStorage.setItem(name, value);
    return true;
  } catch {
    return false;
  }
}
