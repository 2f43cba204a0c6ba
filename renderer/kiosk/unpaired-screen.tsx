import type { ReactElement } from "react";
import type { PAIRING_CODE_DIGITS } from "../../main/contract/team.ts";
import { Notice } from "../ui/notice.tsx";
import { Title } from "../ui/title.tsx";
import { useAction } from "../ui/use-action.ts";
import { pairByCode } from "./kiosk-store.ts";
import { PinPad } from "./pin-pad.tsx";

const DIGITS: typeof PAIRING_CODE_DIGITS = 8;

export function UnpairedScreen({ revoked }: { revoked: boolean }): ReactElement {
  const { busy, error, run } = useAction();
  return (
    <div className="split">
      <div className="pairing">
        <Title>This till is not open yet</Title>
        <p className="muted">
          {revoked
            ? "Staff: a manager has revoked this screen."
            : "Staff: if the cashier's screen is on this computer, sign in there. This one then starts by itself."}
        </p>
        <p className="muted">
          {revoked ? "To use it again" : "Otherwise"}, enter a pairing code. A manager gets one in
          the office, under Lanes and tills.
        </p>
        <Notice>{error}</Notice>
      </div>
      <PinPad busy={busy} codeDigits={DIGITS} onEnter={(code) => run(() => pairByCode(code))} />
    </div>
  );
}
