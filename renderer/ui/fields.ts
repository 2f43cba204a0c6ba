export type TextField = HTMLInputElement | HTMLTextAreaElement;

const TEXT_TYPES = new Set(["text", "password", "search", "email", "tel", "url", "number"]);

export function isTextField(element: unknown): element is TextField {
  const takesText =
    element instanceof HTMLTextAreaElement ||
    (element instanceof HTMLInputElement && TEXT_TYPES.has(element.type));
  return takesText && !element.readOnly && !element.disabled;
}

/** Where Enter leads from `field`: to a later field that still needs filling, or to no field. */
export function nextField(field: TextField | HTMLSelectElement): HTMLElement | null {
  const all = [...(field.form?.elements ?? [])];
  const later = all
    .slice(all.indexOf(field) + 1)
    .filter((one) => isTextField(one) || one instanceof HTMLSelectElement);
  if (field.enterKeyHint === "next" || field instanceof HTMLSelectElement) return later[0] ?? null;
  return later.find((one) => one.required && one.value === "") ?? null;
}

/** Enter submits a form only once no required field is left to fill. */
export function moveOnWithEnter(event: KeyboardEvent): void {
  const { key, target, isComposing, repeat } = event;
  if (key !== "Enter" || isComposing) return;
  if (!(target instanceof HTMLInputElement || target instanceof HTMLSelectElement)) return;
  const next = nextField(target);
  // A key that is held down must not run through the form and submit it.
  if (next || repeat) event.preventDefault();
  if (!repeat) next?.focus();
}
