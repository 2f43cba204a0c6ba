import { type ReactElement, type ReactNode, useEffect, useLayoutEffect, useState } from "react";
import { createPortal } from "react-dom";
import { nextField, type TextField } from "../../ui/fields.ts";
import { Icon } from "../../ui/icon.tsx";
import { closeKeyboard, followFields, keepInView, useKeyboard } from "./keyboard-store.ts";
import { characterRows, decimalSign, type Layer } from "./layouts.ts";

function firstLayer({ inputMode, type }: TextField): Layer {
  return ["numeric", "decimal"].includes(inputMode) || type === "number" ? "digits" : "letters";
}

/** Unlike a change of `value`, an editing command keeps to the caret and to the field's limits. */
function edit(field: TextField, command: "insertText" | "delete", text?: string): void {
  field.focus();
  document.execCommand(command, false, text);
}

function enter(field: TextField): void {
  const next = nextField(field);
  if (next) next.focus();
  else field.form?.requestSubmit();
}

interface KeyProps {
  name?: string;
  className?: string;
  pressed?: boolean;
  children: ReactNode;
  onPress(): void;
}

function Key({ name, className, pressed, children, onPress }: KeyProps): ReactElement {
  return (
    <button
      type="button"
      tabIndex={-1}
      className={className}
      aria-label={name}
      aria-pressed={pressed}
      onClick={onPress}
    >
      {children}
    </button>
  );
}

function Keys({ field, locale }: { field: TextField; locale?: string }): ReactElement {
  const [choice, setChoice] = useState({ field, layer: firstLayer(field), shifted: false });
  if (choice.field !== field) setChoice({ field, layer: firstLayer(field), shifted: false });
  const { layer, shifted } = choice;
  const decimal = field.inputMode === "numeric" ? "" : decimalSign(locale);

  function type(character: string): void {
    edit(field, "insertText", character);
    setChoice({ field, layer: layer === "accents" ? "letters" : layer, shifted: false });
  }
  const layerKey = (to: Layer, name: string, face: string): ReactElement => (
    <Key name={name} pressed={layer === to} onPress={() => setChoice({ ...choice, layer: to })}>
      {face}
    </Key>
  );
  return (
    // A touched key must not take the focus from the field.
    <fieldset
      className={`screen-keyboard ${layer}`}
      aria-label="Keys"
      data-keyboard
      onMouseDown={(event) => event.preventDefault()}
    >
      {layer !== "digits" && (
        <div className="side-keys">
          {layerKey("letters", "abc, letters", "abc")}
          {layerKey("symbols", "Symbols", "#?!")}
          {layerKey("accents", "äéñ, accents", "äéñ")}
          <Key
            name="Shift"
            pressed={shifted}
            onPress={() => setChoice({ ...choice, shifted: !shifted })}
          >
            <Icon name="shift" />
          </Key>
        </div>
      )}
      <div className="characters">
        {characterRows(layer, shifted, decimal).map((row) => (
          <div key={row[0]?.toLowerCase()}>
            {row.map((character) => (
              <Key key={character} onPress={() => type(character)}>
                {character}
              </Key>
            ))}
          </div>
        ))}
      </div>
      <div className="side-keys">
        <Key name="Backspace" onPress={() => edit(field, "delete")}>
          <Icon name="erase" />
        </Key>
        {layer !== "digits" && <Key onPress={() => type(" ")}>Space</Key>}
        <Key className="enter" onPress={() => enter(field)}>
          Enter
        </Key>
        <Key name="Hide the keys" onPress={closeKeyboard}>
          <Icon name="down" />
        </Key>
      </div>
    </fieldset>
  );
}

/** One for the whole page. It types into whichever field has the focus. */
export function ScreenKeyboard({ locale }: { locale?: string }): ReactElement | null {
  const field = useKeyboard((store) => store.field);
  useEffect(() => {
    const page = new AbortController();
    followFields(page.signal);
    return () => page.abort();
  }, []);
  useLayoutEffect(() => (field ? keepInView(field) : undefined), [field]);
  if (!field) return null;
  // Everything outside a modal dialog is inert.
  return createPortal(
    <Keys field={field} locale={locale} />,
    field.closest("dialog") ?? document.body,
  );
}
