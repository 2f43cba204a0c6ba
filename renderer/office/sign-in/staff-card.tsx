import type { ReactElement } from "react";
import type { SignInOverview } from "../../../main/contract/sign-in-settings.ts";
import { Notice } from "../../ui/notice.tsx";
import { RowButton } from "../team/row-button.tsx";
import { ROLE_NAMES } from "../team/staff-dialogs.tsx";
import { When } from "../when.tsx";
import { Button, Card, type CardProps, type DialogProps } from "./card.tsx";
import { PasswordDialog } from "./password-dialog.tsx";
import { RemovePhoneDialog } from "./remove-phone-dialog.tsx";
import { send } from "./send.ts";

/** Empty if everyone has a phone. */
function namesWithoutPhone({ staff }: SignInOverview): string {
  const names = staff.filter(({ enrolledAtMs }) => enrolledAtMs === null).map(({ name }) => name);
  return new Intl.ListFormat("en-GB").format(names);
}

function RequiredDialog({ overview, onClose }: DialogProps): ReactElement {
  const required = !overview.settings.required;
  const names = namesWithoutPhone(overview);
  const effect = required
    ? `${names} will be signed out now, and kept out until they have a phone.`
    : `${names} will be able to sign in by password alone.`;
  return (
    <PasswordDialog
      title={required ? "Require a phone?" : "Stop requiring a phone?"}
      action={required ? "Require it" : "Stop requiring it"}
      danger={!required}
      onSubmit={(field) => send("PATCH", "", { password: field("password"), required })}
      onClose={onClose}
    >
      <p>
        {required
          ? "Managers and auditors without a phone, new ones too, can then sign in only at the terminal itself, or with a code from it. Cashiers are not affected."
          : "Whoever has set up a phone still needs it. For other managers and auditors, a stolen password is then enough to export every record."}
      </p>
      <Notice tone="warn">{names && effect}</Notice>
    </PasswordDialog>
  );
}

export function StaffCard({ overview, shop, mayChange, open }: CardProps): ReactElement {
  const { staff, own, settings } = overview;
  const row = ({ id, name, role, enrolledAtMs }: SignInOverview["staff"][number]): ReactElement => (
    <tr key={id}>
      <th scope="row">
        <bdi>{name}</bdi> {id === own.id && <span className="chip neutral">You</span>}
      </th>
      <td>{ROLE_NAMES[role]}</td>
      <td>
        {enrolledAtMs === null ? (
          <span className={`chip ${settings.required ? "bad" : "warn"}`}>
            {settings.required ? "None, so kept out" : "None: password alone"}
          </span>
        ) : (
          <span className="chip good">
            Since <When atMs={enrolledAtMs} shop={shop} time="none" />
          </span>
        )}
      </td>
      {mayChange && (
        <td className="number">
          {enrolledAtMs !== null && id !== own.id && (
            <RowButton
              subject={name}
              onClick={() => open((dialog) => <RemovePhoneDialog {...dialog} staffId={id} />)}
            >
              Remove phone
            </RowButton>
          )}
        </td>
      )}
    </tr>
  );
  const mayTurn = mayChange && (settings.required || own.phone !== null);
  const turn = (
    <Button onClick={() => open(RequiredDialog)}>
      {settings.required ? "Stop requiring a phone" : "Require a phone"}
    </Button>
  );
  return (
    <Card title="Staff" wide aside={mayTurn && turn}>
      <p>
        {settings.required
          ? "A phone is required of every manager and auditor."
          : "A phone is not required: whoever has none signs in by password alone."}
        {mayChange && !mayTurn && " To require one, set up your own first."}
      </p>
      <table className="team-table" aria-label="Phones of staff">
        <thead>
          <tr>
            <th scope="col">Name</th>
            <th scope="col">Role</th>
            <th scope="col">Phone</th>
            {mayChange && (
              <th scope="col">
                <span className="unseen">Actions</span>
              </th>
            )}
          </tr>
        </thead>
        <tbody>{staff.map(row)}</tbody>
      </table>
    </Card>
  );
}
