import { type ReactElement, useState } from "react";
import { recall, remember } from "../../net/remembered.ts";
import { Icon } from "../../ui/icon.tsx";
import { useReaders } from "./readers-store.ts";

const NO_READER =
  "No USB reader on this lane. Plug one in, or ask a manager to give one this lane in the office. Typing and scanners in keyboard mode work without one.";

export function ReaderNotice(): ReactElement | null {
  const state = useReaders((store) => store.state);
  const [dismissed, setDismissed] = useState(() => recall("grainpass-reader-notice"));
  if (!state) return null;
  const faults = state.readers.filter(({ remedy }) => remedy !== null);
  if (faults.length > 0) {
    return (
      <div className="reader-notice warn" role="status">
        <Icon name="alert" />
        <div>
          {faults.map(({ id, name, remedy }) => (
            <p key={id}>
              <b>{name}</b>: {remedy}
            </p>
          ))}
        </div>
      </div>
    );
  }
  const words = state.remedy ?? NO_READER;
  if (state.readers.length > 0 || dismissed === words) return null;
  function dismiss(): void {
    remember("grainpass-reader-notice", words);
    setDismissed(words);
    document.querySelector<HTMLElement>("main input")?.focus();
  }
  return (
    <div className="reader-notice neutral" role="status">
      <Icon name="card" />
      <p>{words}</p>
      <button type="button" className="button quiet" onClick={dismiss}>
        Dismiss
      </button>
    </div>
  );
}
