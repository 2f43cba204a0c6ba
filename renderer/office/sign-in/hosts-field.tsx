import { type ReactElement, useId } from "react";
import { Notice } from "../../ui/notice.tsx";
import { hostWarnings } from "./hosts.ts";

interface HostsFieldProps {
  label: string;
  help: string;
  required?: boolean;
  value: string;
  onChange(value: string): void;
}

export function HostsField({ label, help, onChange, ...text }: HostsFieldProps): ReactElement {
  const id = useId();
  return (
    <div className="field hosts-field">
      <label htmlFor={id}>{label}</label>
      <textarea
        {...text}
        id={id}
        aria-describedby={`${id}-help`}
        rows={2}
        maxLength={6000}
        autoCapitalize="none"
        spellCheck={false}
        onChange={({ target }) => onChange(target.value)}
      />
      <p id={`${id}-help`}>{help}</p>
    </div>
  );
}

export function HostWarnings({ hosts }: { hosts: readonly string[] }): ReactElement[] {
  // A key that outlasts typing keeps a screen reader from starting again at each letter.
  return hostWarnings(hosts, location.hostname).map((warning) => (
    <Notice key={warning.slice(0, 10)} tone="warn">
      {warning}
    </Notice>
  ));
}
