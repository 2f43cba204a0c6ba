import { type ReactElement, useEffect, useEffectEvent, useState } from "react";
import { PIN_DIGITS } from "../net/limits.ts";
import { Icon } from "../ui/icon.tsx";

interface PinPadProps {
  busy: boolean;
  /** Takes a code of this many digits, and shows them, in place of a PIN. */
  codeDigits?: number;
  onEnter(pin: string): void;
}

export function PinPad({ busy, codeDigits, onEnter }: PinPadProps): ReactElement {
  const [pin, setPin] = useState("");
  const { min, max } = codeDigits ? { min: codeDigits, max: codeDigits } : PIN_DIGITS;
  const ready = !busy && pin.length >= min;
  const add = (digit: string): void => setPin((typed) => (typed + digit).slice(0, max));
  const erase = (): void => setPin((typed) => typed.slice(0, -1));
  function enter(): void {
    if (!ready) return;
    setPin("");
    onEnter(pin);
  }

  const onKey = useEffectEvent((event: KeyboardEvent): void => {
    if (busy || event.repeat || event.ctrlKey || event.metaKey) return;
    // Enter belongs to a button that was reached with Tab.
    const onButton = document.activeElement?.matches("button:focus-visible");
    if (/^\d$/.test(event.key)) add(event.key);
    else if (event.key === "Backspace") erase();
    else if (event.key === "Escape") setPin("");
    else if (event.key === "Enter" && !onButton) enter();
    else return;
    event.preventDefault();
  });
  useEffect(() => {
    addEventListener("keydown", onKey);
    return () => removeEventListener("keydown", onKey);
  }, []);

  const key = (digit: string): ReactElement => (
    <button key={digit} type="button" className="button" disabled={busy} onClick={() => add(digit)}>
      {digit}
    </button>
  );
  const places = Array.from({ length: Math.max(min, pin.length) }, (_, place) => place);
  return (
    // A touched key must not keep the focus, which would show bystanders the last digit.
    <fieldset
      className="pin-pad"
      aria-label={codeDigits ? "Pairing code" : "PIN pad"}
      onMouseDown={(event) => event.preventDefault()}
    >
      <p className={codeDigits ? "code-digits" : "pin-dots"} role="status">
        {places.map((place) => (
          <i key={place} className={place < pin.length ? "typed" : undefined}>
            {codeDigits && pin[place]}
          </i>
        ))}
        <span className="unseen">{`${pin.length} digits entered`}</span>
      </p>
      {[..."123456789"].map(key)}
      <button type="button" className="button" aria-label="Delete" disabled={busy} onClick={erase}>
        <Icon name="erase" />
      </button>
      {key("0")}
      <button type="button" className="button primary" disabled={!ready} onClick={enter}>
        OK
      </button>
    </fieldset>
  );
}
