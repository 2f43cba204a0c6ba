import type { ComponentProps, ReactElement } from "react";
import { Field } from "../../ui/field.tsx";
import { FormDialog } from "../../ui/form-dialog.tsx";

/** Every change to how people sign in asks for the password again, as the field `password`. */
export function PasswordDialog(props: ComponentProps<typeof FormDialog>): ReactElement {
  return (
    <FormDialog {...props}>
      {props.children}
      <Field
        label="Your password"
        name="password"
        type="password"
        autoComplete="current-password"
        required
        maxLength={256}
      />
    </FormDialog>
  );
}
