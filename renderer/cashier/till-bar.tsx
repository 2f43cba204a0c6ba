import { type ReactElement, useState } from "react";
import type { StaffRole } from "../../main/contract/terminal.ts";
import { pageOfShop } from "../net/shop.ts";
import { signOut } from "../net/sign-in.ts";
import { Brand } from "../ui/brand.tsx";
import { Icon } from "../ui/icon.tsx";
import { Notice } from "../ui/notice.tsx";
import { OwnPasswordDialog } from "../ui/own-password-dialog.tsx";
import { useAction } from "../ui/use-action.ts";
import { desktop } from "./desktop.ts";
import { KeyboardButton } from "./keyboard/keyboard-button.tsx";
import { LaneButton } from "./lane-button.tsx";

export interface Staff {
  readonly name: string;
  readonly role: StaffRole;
}

interface TillBarProps {
  shopName: string;
  staff: Staff;
  kioskConnected: boolean;
}

export function TillBar({ shopName, staff, kioskConnected }: TillBarProps): ReactElement {
  const [noKiosk, setNoKiosk] = useState(false);
  const [changingPassword, setChangingPassword] = useState(false);
  const { error, run } = useAction();
  return (
    <>
      <header className="bar">
        <Brand name={shopName} />
        <LaneButton />
        {kioskConnected ? (
          <span className="chip good push">
            <Icon name="display" />
            Kiosk connected
          </span>
        ) : (
          <button
            type="button"
            className="button quiet push"
            onClick={async () => setNoKiosk(!(await desktop.openKiosk()))}
          >
            <Icon name="display" />
            Use a second display
          </button>
        )}
        <KeyboardButton />
        <button
          type="button"
          className="button quiet"
          aria-label="Full screen"
          title="Full screen"
          onClick={() => desktop.toggleFullScreen()}
        >
          <Icon name="expand" />
        </button>
        {staff.role === "manager" && (
          <a className="button quiet" href={pageOfShop("/office/")}>
            Office
          </a>
        )}
        <button
          type="button"
          className="button quiet"
          aria-label={`${staff.name}: change your password`}
          title="Change your password"
          onClick={() => setChangingPassword(true)}
        >
          <bdi className="staff-name">{staff.name}</bdi>
        </button>
        <button type="button" className="button quiet" onClick={() => run(signOut)}>
          Sign out
        </button>
      </header>
      {changingPassword && <OwnPasswordDialog onClose={() => setChangingPassword(false)} />}
      <Notice>{error}</Notice>
      <Notice tone="warn">
        {noKiosk &&
          !kioskConnected &&
          "The kiosk could not open. Connect a second display, or allow pop-ups in this browser."}
      </Notice>
    </>
  );
}
