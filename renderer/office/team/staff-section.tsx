import { type ReactElement, useState } from "react";
import type { StaffEntry, StaffList } from "../../../main/contract/team.ts";
import { Notice } from "../../ui/notice.tsx";
import { OwnPasswordDialog } from "../../ui/own-password-dialog.tsx";
import type { SectionProps } from "../section.ts";
import { useLoad } from "../use-load.ts";
import { RowButton } from "./row-button.tsx";
import {
  AddStaffDialog,
  ResetDialog,
  ROLE_NAMES,
  RoleDialog,
  StandingDialog,
} from "./staff-dialogs.tsx";
import "./team.css";

export function StaffSection({ mayChange }: SectionProps): ReactElement {
  const { value, error, reload } = useLoad<StaffList>("/staff");
  const [dialog, setDialog] = useState<ReactElement | null>(null);
  function close(): void {
    setDialog(null);
    reload();
  }

  function row(member: StaffEntry): ReactElement {
    const own = member.id === value?.ownId;
    const button = (label: string, Opened: typeof RoleDialog): ReactElement => (
      <RowButton
        subject={member.name}
        onClick={() => setDialog(<Opened member={member} onClose={close} />)}
      >
        {label}
      </RowButton>
    );
    return (
      <tr key={member.id}>
        <th scope="row">
          <bdi>{member.name}</bdi> {own && <span className="chip neutral">You</span>}
        </th>
        <td>{ROLE_NAMES[member.role]}</td>
        <td>
          <span className={`chip ${member.disabled ? "neutral" : "good"}`}>
            {member.disabled ? "Disabled" : "Active"}
          </span>
        </td>
        {mayChange && (
          <td>
            <div className="actions">
              {!own && button("Reset password", ResetDialog)}
              {button("Change role", RoleDialog)}
              {button(member.disabled ? "Enable" : "Disable", StandingDialog)}
            </div>
          </td>
        )}
      </tr>
    );
  }

  return (
    <>
      <div className="heading">
        <h1>Staff</h1>
        <div className="actions">
          <button
            type="button"
            className="button"
            onClick={() => setDialog(<OwnPasswordDialog onClose={close} />)}
          >
            Change my password
          </button>
          {mayChange && (
            <button
              type="button"
              className="button primary"
              onClick={() => setDialog(<AddStaffDialog onClose={close} />)}
            >
              Add a person
            </button>
          )}
        </div>
      </div>
      <Notice>{error}</Notice>
      {!value && !error && <p className="muted">Loading the staff…</p>}
      {value && (
        <section className="card">
          <table className="team-table" aria-label="Staff">
            <thead>
              <tr>
                <th scope="col">Name</th>
                <th scope="col">Role</th>
                <th scope="col">Status</th>
                {mayChange && (
                  <th scope="col">
                    <span className="unseen">Actions</span>
                  </th>
                )}
              </tr>
            </thead>
            <tbody>{value.staff.map(row)}</tbody>
          </table>
        </section>
      )}
      {mayChange && (
        <p className="muted">
          Give everyone a sign-in of their own, so that the audit log names who did what. When
          someone leaves, disable them. Managers and auditors set up their phones under{" "}
          <a href="#sign-in">Sign-in</a>.
        </p>
      )}
      {dialog}
    </>
  );
}
