import type { ReactElement } from "react";
import { Notice } from "../../ui/notice.tsx";
import type { DialogProps } from "./card.tsx";
import { PasswordDialog } from "./password-dialog.tsx";
import { send } from "./send.ts";

/** Without `staffId` it is the caller's own. */
export function RemovePhoneDialog(props: DialogProps & { staffId?: string }): ReactElement {
  const { overview, staffId = overview.own.id, onClose } = props;
  const member = overview.staff.find(({ id }) => id === staffId);
  const own = staffId === overview.own.id;
  const keptOut = overview.settings.required && member?.role !== "cashier";
  const path = `/staff/${encodeURIComponent(staffId)}/remove-phone`;
  return (
    <PasswordDialog
      title={own ? "Remove your phone?" : `Remove the phone of ${member?.name}?`}
      action="Remove the phone"
      danger
      onSubmit={(field) => send("POST", path, { password: field("password") })}
      onClose={onClose}
    >
      <p>
        The phone and its recovery codes stop working.{" "}
        {own ? "You are signed out everywhere else." : "They are signed out everywhere."}
      </p>
      <Notice tone="warn">
        {keptOut
          ? `A phone is required. Until a new one is set up, ${own ? "you" : "they"} can sign in only at the terminal itself, or with a code from it.`
          : `From then on, ${own ? "your" : "their"} password alone signs in. If someone else may know it, change it first.`}
      </Notice>
    </PasswordDialog>
  );
}
