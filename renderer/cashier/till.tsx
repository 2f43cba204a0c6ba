import { type ReactElement, useEffect } from "react";
import type { Shop } from "../../main/contract/terminal.ts";
import { useKiosk, useKioskLink } from "../kiosk/kiosk-store.ts";
import { SessionScreen } from "../kiosk/session-screen.tsx";
import { useRoomReport } from "../kiosk/use-room-report.ts";
import { isOpen } from "../net/limits.ts";
import { Message } from "../ui/message.tsx";
import { cancelSession, followLane, useCashier } from "./cashier-store.ts";
import { ManagerApproval } from "./manager-approval.tsx";
import { ProgressPanel } from "./progress-panel.tsx";
import { ResultPanel } from "./result-panel.tsx";
import { StartPanel } from "./start-panel.tsx";
import { TillBar } from "./till-bar.tsx";

/** Linked while idle too, so that the verifier knows this window's size before a session starts. */
function StandInKioskLink(): null {
  useKioskLink("embedded");
  useRoomReport();
  return null;
}

function TillScreen({ shop, staffName }: { shop: Shop; staffName: string }): ReactElement {
  const { lane, reconnecting } = useCashier();
  const kiosk = useKiosk((store) => store.kiosk);
  const session = lane?.session ?? null;
  const open = session !== null && isOpen(session.state) ? session : null;

  const shown = kiosk?.session;
  if (!reconnecting && kiosk && shown && shown.id === open?.id && isOpen(shown.state)) {
    return (
      <SessionScreen
        key={shown.id}
        kiosk={kiosk}
        session={shown}
        managerForm={<ManagerApproval session={open} />}
        onCancel={cancelSession}
      />
    );
  }
  const waiting = reconnecting || !lane;
  return (
    <div className="cashier">
      <TillBar
        shopName={shop.name}
        staffName={staffName}
        kioskConnected={lane?.kioskConnected ?? false}
      />
      {waiting && (
        <div className="gate">
          <Message title={reconnecting ? "Reconnecting" : "Starting"} tone="warn" icon="spinner">
            <p className="muted">
              This page goes on by itself. If it does not, start Grainpass again.
            </p>
          </Message>
        </div>
      )}
      {/* Hidden, not removed, so that a half-typed charge survives a restart. */}
      {lane && (
        <main className="till" hidden={waiting}>
          {open ? (
            <ProgressPanel key={open.id} session={open} locale={shop.locale} />
          ) : (
            <>
              <h1 className="unseen">Till</h1>
              <StartPanel shop={shop} />
              <ResultPanel session={session} locale={shop.locale} />
            </>
          )}
        </main>
      )}
    </div>
  );
}

export function Till(props: { shop: Shop; staffName: string }): ReactElement {
  const standsIn = useCashier((store) => store.lane?.kioskConnected === false);
  useEffect(() => {
    const link = new AbortController();
    void followLane(link.signal);
    return () => link.abort();
  }, []);
  return (
    <>
      {standsIn && <StandInKioskLink />}
      <TillScreen {...props} />
    </>
  );
}
