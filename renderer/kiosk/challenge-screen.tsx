import type { ReactElement, ReactNode } from "react";
import type { KioskSession } from "../../main/contract/session.ts";
import { HoldPhone } from "../ui/hold-phone.tsx";
import { Message } from "../ui/message.tsx";
import { Notice } from "../ui/notice.tsx";
import { photosReceived } from "../ui/photo-count.ts";
import { PhotoProgress } from "../ui/photo-progress.tsx";
import { TimeLeft } from "../ui/time-left.tsx";
import { Title } from "../ui/title.tsx";
import { ChallengeCanvas } from "./challenge-canvas.tsx";
import { placeChallenge, stageFor } from "./stage.ts";
import { useViewport } from "./use-viewport.ts";

interface ChallengeScreenProps {
  session: KioskSession;
  challenge: NonNullable<KioskSession["challenge"]>;
  cancel: ReactNode;
}

export function ChallengeScreen({
  session,
  challenge,
  cancel,
}: ChallengeScreenProps): ReactElement {
  const viewport = useViewport();
  const { canvas, guide } = stageFor(viewport);
  const again = photosReceived(session) > 0 ? "Take another photo" : "Take a photo of this picture";
  return (
    <main className={`kiosk dark challenge guide-${guide}`}>
      {placeChallenge(canvas, challenge) ? (
        <ChallengeCanvas
          sessionId={session.id}
          serial={challenge.serial}
          size={canvas}
          ratio={viewport.ratio}
        />
      ) : (
        <div
          className="cut-off"
          style={{ width: canvas.width / viewport.ratio, height: canvas.height / viewport.ratio }}
        >
          <Message title="This window is too small" tone="warn" icon="expand">
            <p>Staff: make it larger, or cancel and start again.</p>
          </Message>
        </div>
      )}
      <aside>
        <div className="instruction">
          <PhotoProgress session={session} />
          <Title>{session.hint ? "Take the photo again" : again}</Title>
          {session.hint ? (
            <Notice tone="warn">{session.hint}</Notice>
          ) : (
            <p className="muted">Keep all four corners in view.</p>
          )}
        </div>
        <HoldPhone />
        <div className="ending">
          <TimeLeft session={session} />
          {cancel}
        </div>
      </aside>
    </main>
  );
}
