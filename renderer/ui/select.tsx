import { type ComponentProps, type ReactElement, useId } from "react";

type SelectProps = ComponentProps<"select"> & {
  label: string;
  help?: string;
  options: readonly (readonly [value: string, text: string])[];
};

export function Select({ label, help, options, ...select }: SelectProps): ReactElement {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <select id={id} aria-describedby={help && `${id}-help`} {...select}>
        {options.map(([value, text]) => (
          <option key={value} value={value}>
            {text}
          </option>
        ))}
      </select>
      {help && <p id={`${id}-help`}>{help}</p>}
    </div>
  );
}
