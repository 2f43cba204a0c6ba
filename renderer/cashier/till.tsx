import { type ReactElement, useEffect } from "react";
import type { Shop } from "../../main/contract/terminal.ts";
import { useKiosk, useKioskLink } from "../kiosk/kiosk-store.ts";
import { RevokedNotice } from "../kiosk/revoked-notice.tsx";
import { useRoomReport } from "../kiosk/use-room-report.ts";
import { isOpen } from "../net/limits.ts";
import { Message } from "../ui/message.tsx";
import { followLane, useCashier } from "./cashier-store.ts";
import { ReaderNotice } from "./customer/reader-notice.tsx";
import { useReaderLink } from "./customer/readers-store.ts";
import { ProgressPanel } from "./progress-panel.tsx";
import { ResultPanel } from "./result-panel.tsx";
import { ShortcutList } from "./shortcuts.tsx";
import { StandIn } from "./stand-in.tsx";
import { StartPanel } from "./start-panel.tsx";
import { type Staff, TillBar } from "./till-bar.tsx";

interface TillProps {
  shop: Shop;
  staff: Staff;
}

/** Linked while idle too, so that the verifier knows this window's size before a session starts. */
function StandInKioskLink(): null {
  useKioskLink("embedded");
  useRoomReport();
  return null;
}

function TillScreen({ shop, staff }: TillProps): ReactElement {
  const { lane, reconnecting } = useCashier();
  const kiosk = useKiosk((store) => store.kiosk);
  const session = lane?.session ?? null;
  const open = session !== null && isOpen(session.state) ? session : null;

  const shown = kiosk?.session;
  if (!reconnecting && kiosk && shown && shown.id === open?.id && isOpen(shown.state)) {
    return <StandIn key={shown.id} kiosk={kiosk} shown={shown} session={open} />;
  }
  const waiting = reconnecting || !lane;
  return (
    <div className="cashier">
      <TillBar shopName={shop.name} staff={staff} kioskConnected={lane?.kioskConnected ?? false} />
      <RevokedNotice />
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
              <StartPanel shop={shop} hidden={waiting} />
              <ResultPanel session={session} locale={shop.locale} />
            </>
          )}
        </main>
      )}
      {!waiting && !open && <ReaderNotice />}
      {!waiting && <ShortcutList inSession={open !== null} />}
    </div>
  );
}

export function Till(props: TillProps): ReactElement {
  const standsIn = useCashier((store) => store.lane?.kioskConnected === false);
  useReaderLink();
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
