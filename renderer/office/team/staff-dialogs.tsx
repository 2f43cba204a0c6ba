import type { ReactElement } from "react";
import type { StaffEntry } from "../../../main/contract/team.ts";
import type { StaffRole } from "../../../main/contract/terminal.ts";
import { MIN_PASSWORD_LENGTH } from "../../net/limits.ts";
import { Field } from "../../ui/field.tsx";
import { FormDialog } from "../../ui/form-dialog.tsx";
import { NewSecret, sendSecret } from "../../ui/new-secret.tsx";
import { Select } from "../../ui/select.tsx";
import { callOffice } from "../office-store.ts";

export const ROLE_NAMES: Record<StaffRole, string> = {
  cashier: "Cashier",
  manager: "Manager",
  auditor: "Auditor",
};

export interface MemberDialogProps {
  member: StaffEntry;
  onClose(): void;
}

const CODES_END = "The bypass codes that they have given out stop working.";

const pathOf = ({ id }: StaffEntry): string => `/staff/${encodeURIComponent(id)}`;

function RoleSelect({ current }: { current: StaffRole }): ReactElement {
  return (
    <Select
      label="Role"
      name="role"
      defaultValue={current}
      options={Object.entries(ROLE_NAMES)}
      help="A cashier works the till. An auditor reads the office, and changes only their own password and phone. A manager can do everything."
    />
  );
}

export function AddStaffDialog({ onClose }: { onClose(): void }): ReactElement {
  return (
    <FormDialog
      title="Add a person"
      action="Add"
      onSubmit={(field) =>
        sendSecret(field, (password) =>
          callOffice("POST", "/staff", {
            body: { name: field("name"), role: field("role"), password },
          }),
        )
      }
      onClose={onClose}
    >
      <Field label="Name" name="name" required maxLength={64} help="They sign in with this name." />
      <RoleSelect current="cashier" />
      <NewSecret name="password" minLength={MIN_PASSWORD_LENGTH} />
    </FormDialog>
  );
}

export function RoleDialog({ member, onClose }: MemberDialogProps): ReactElement {
  return (
    <FormDialog
      title={`Change the role of ${member.name}`}
      action="Save role"
      onSubmit={(field) => callOffice("PATCH", pathOf(member), { body: { role: field("role") } })}
      onClose={onClose}
    >
      <RoleSelect current={member.role} />
      <p>A new role signs them out everywhere.</p>
      {member.role === "manager" && <p>{CODES_END}</p>}
    </FormDialog>
  );
}

export function ResetDialog({ member, onClose }: MemberDialogProps): ReactElement {
  return (
    <FormDialog
      title={`Reset the password of ${member.name}`}
      action="Set password"
      onSubmit={(field) =>
        sendSecret(field, (password) =>
          callOffice("PUT", `${pathOf(member)}/password`, { body: { password } }),
        )
      }
      onClose={onClose}
    >
      <p>
        This signs them out everywhere. Let them type the new password, if they are here. A phone
        that they have set up for signing in is still needed.
      </p>
      <NewSecret name="password" minLength={MIN_PASSWORD_LENGTH} />
    </FormDialog>
  );
}

export function StandingDialog({ member, onClose }: MemberDialogProps): ReactElement {
  const disabled = !member.disabled;
  const action = disabled ? "Disable" : "Enable";
  return (
    <FormDialog
      title={`${action} ${member.name}?`}
      action={action}
      danger={disabled}
      onSubmit={() => callOffice("PATCH", pathOf(member), { body: { disabled } })}
      onClose={onClose}
    >
      <p>
        {disabled
          ? "They are signed out at once, and can no longer sign in or approve anything. Their name stays in the audit log, and you can enable them again."
          : "They can sign in again, with the role, the password and any phone that they had."}
      </p>
      {disabled && member.role === "manager" && <p>{CODES_END}</p>}
    </FormDialog>
  );
}
