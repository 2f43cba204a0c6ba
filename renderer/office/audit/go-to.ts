/** Moves the keyboard and the eye to the top of a part of the page. */
export function goTo(part: HTMLElement | null): void {
  part?.focus();
  part?.scrollIntoView();
}
