import type { ReactElement } from "react";
import { Icon } from "../../ui/icon.tsx";
import { toggleKeyboard, useKeyboard } from "./keyboard-store.ts";

export function KeyboardButton(): ReactElement {
  const open = useKeyboard((store) => store.field !== null);
  return (
    <button
      type="button"
      className="button quiet"
      aria-label="On-screen keyboard"
      title="On-screen keyboard"
      aria-pressed={open}
      data-keyboard
      onMouseDown={(event) => event.preventDefault()}
      onClick={toggleKeyboard}
    >
      <Icon name="keyboard" />
    </button>
  );
}
