import { isTextField } from "../fields.ts";
import { KeyRuns } from "./key-runs.ts";

const MODIFIERS = new Set(["Shift", "Control", "Alt", "AltGraph", "Meta", "CapsLock", "NumLock"]);

function classify({ key, ctrlKey, altKey, metaKey }: KeyboardEvent): string {
  if (key === "Enter" || key === "Tab") return "Enter";
  // Windows reports AltGr as Ctrl with Alt.
  if (metaKey || (ctrlKey && !altKey)) return "Other";
  // "^" and "=" are dead keys where the reader and the system differ in layout.
  if (key === "Dead") return "^";
  return [...key].length === 1 ? key : "Other";
}

/** Returns what puts the field back as it is now, or null if keys change nothing in `target`. */
function undoFor(target: EventTarget | null): (() => void) | null {
  if (!(isTextField(target) || target instanceof HTMLSelectElement)) return null;
  const { value } = target;
  const caret = isTextField(target) ? [target.selectionStart, target.selectionEnd] : [];
  return (): void => {
    // React hears only of a value that is set past its own setter.
    Reflect.set(Object.getPrototypeOf(target), "value", value, target);
    target.dispatchEvent(new Event(isTextField(target) ? "input" : "change", { bubbles: true }));
    const [start = null, end = null] = caret;
    if (isTextField(target) && start !== null) target.setSelectionRange(start, end);
  };
}

/**
 * Takes a keyboard-mode reader's keys away from the page, until `signal` aborts. A field gets each
 * key at once, and is put back if they were a scan's. Elsewhere keys are held back until that is
 * known, since the PIN pad could not give them up again.
 */
export function catchScans(onScan: (text: string) => void, signal: AbortSignal): void {
  const runs = new KeyRuns(onScan);
  let undo: (() => void) | null = null;
  let held: string[] = [];
  let timer: ReturnType<typeof setTimeout> | undefined;

  function release(): void {
    const target = document.activeElement ?? document.body;
    for (const key of held.splice(0))
      target.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true, cancelable: true }));
  }

  function onKey(event: KeyboardEvent): void {
    // Filling in a saved password sends events without a key.
    if (!event.isTrusted || !event.key || MODIFIERS.has(event.key)) return;
    const verdict = runs.press(event.repeat ? "Other" : classify(event), event.timeStamp);
    clearTimeout(timer);
    timer = setTimeout(() => {
      runs.end();
      release();
    }, runs.patienceMs);
    if (verdict === "begins" || verdict === "typed") release();
    if (verdict === "begins") undo = undoFor(event.target);
    if (verdict === "typed" || (verdict !== "caught" && undo)) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    if (verdict === "caught") {
      undo?.();
      undo = null;
      held = [];
    } else held.push(event.key);
  }

  addEventListener("keydown", onKey, { capture: true, signal });
}
