import { create } from "zustand";
import { recall, remember } from "../../net/remembered.ts";
import { isTextField, type TextField } from "../../ui/fields.ts";

interface KeyboardStore {
  /** The field that the keys type into. Null while the keyboard is closed. */
  readonly field: TextField | null;
  /** Set by the button, for touch screens that pass for a mouse: a click then counts as a touch. */
  readonly onClicks: boolean;
}

export const useKeyboard = create<KeyboardStore>(() => ({
  field: null,
  onClicks: recall("grainpass-keyboard") === "on",
}));

export function closeKeyboard(): void {
  useKeyboard.setState({ field: null });
}

function openOnFocusedField(): void {
  const field = document.activeElement;
  if (!isTextField(field)) return;
  // Where the system has a keyboard of its own, that one stays away.
  field.setAttribute("virtualkeyboardpolicy", "manual");
  useKeyboard.setState({ field });
}

export function toggleKeyboard(): void {
  const onClicks = useKeyboard.getState().field === null;
  remember("grainpass-keyboard", onClicks ? "on" : "off");
  useKeyboard.setState({ onClicks, field: null });
  if (!onClicks) return;
  if (!isTextField(document.activeElement))
    [...document.querySelectorAll("input")].find(isTextField)?.focus();
  openOnFocusedField();
}

/**
 * Opens the keyboard after a touch that leaves the focus in a field. It stays while the focus is on
 * a button, since closing would move that button from under the finger.
 */
export function followFields(signal: AbortSignal): void {
  let touched = false;
  function onPointerDown({ pointerType, target }: PointerEvent): void {
    touched = pointerType !== "mouse";
    if (touched && isTextField(target)) target.setAttribute("virtualkeyboardpolicy", "manual");
  }
  function onClick({ target, detail }: MouseEvent): void {
    // Enter on a real keyboard clicks too, with a detail of 0.
    if (detail === 0 || !(touched || useKeyboard.getState().onClicks)) return;
    if (target instanceof Element && target.closest("[data-keyboard]")) return;
    // By then a dialog or a form that the touch has opened holds the focus.
    setTimeout(openOnFocusedField);
  }
  function onFocus(): void {
    if (useKeyboard.getState().field) openOnFocusedField();
  }
  addEventListener("pointerdown", onPointerDown, { capture: true, signal });
  addEventListener("click", onClick, { capture: true, signal });
  addEventListener("focusin", onFocus, { signal });
}

/** Keeps the field and its form's button in view as the page changes, and closes if the field goes. */
export function keepInView(field: TextField): () => void {
  function check(): void {
    const dialog = [...document.querySelectorAll("dialog:modal")].at(-1);
    const reachable = field.checkVisibility() && (dialog?.contains(field) ?? true);
    if (!reachable) {
      if (useKeyboard.getState().field === field) closeKeyboard();
      return;
    }
    // The field comes last, so that it wins where not everything fits.
    const others = field.form?.querySelectorAll(".notice, .button") ?? [];
    for (const part of [...others, field.closest(".field") ?? field])
      part.scrollIntoView({ block: "nearest" });
  }
  const changes = new MutationObserver(check);
  changes.observe(document.body, {
    subtree: true,
    childList: true,
    attributeFilter: ["hidden", "open"],
  });
  check();
  return () => changes.disconnect();
}
