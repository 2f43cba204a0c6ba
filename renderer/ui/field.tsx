import { type ComponentProps, type ReactElement, useId } from "react";

type FieldProps = ComponentProps<"input"> & { label: string; help?: string };

export function Field({ label, help, ...input }: FieldProps): ReactElement {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <input
        id={id}
        aria-describedby={help && `${id}-help`}
        autoComplete="off"
        spellCheck={false}
        {...input}
      />
      {help && <p id={`${id}-help`}>{help}</p>}
    </div>
  );
}
