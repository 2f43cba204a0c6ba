import { type ReactElement, useRef } from "react";
import type { PhoneSession } from "../../main/contract/session.ts";
import { HoldPhone } from "../ui/hold-phone.tsx";
import { Notice } from "../ui/notice.tsx";
import { photosReceived } from "../ui/photo-count.ts";
import { PhotoProgress } from "../ui/photo-progress.tsx";
import { Title } from "../ui/title.tsx";
import { CameraInput } from "./camera-input.tsx";
import { sendPhoto, usePhone } from "./phone-store.ts";
import { PhotoActions } from "./photo-actions.tsx";
import { UploadProgress } from "./upload-progress.tsx";

const FAILURES = {
  lost: {
    title: "The photo did not arrive",
    advice: "Check that you are on the shop's Wi-Fi, then send it again.",
  },
  busy: {
    title: "Please try again",
    advice: "The till is busy. Wait a moment, then send the photo again.",
  },
} as const;

function Guide({
  session,
  openCamera,
}: {
  session: PhoneSession;
  openCamera(): void;
}): ReactElement {
  const upload = usePhone((store) => store.upload);
  const hint = upload?.step === "refused" ? upload.hint : session.hint;
  const failed = upload?.step === "failed" ? upload : null;
  const title = photosReceived(session) > 0 ? "Take another photo" : "Photograph the grey picture";
  return (
    <>
      <div className="content">
        <PhotoProgress session={session} />
        <Title>
          {failed ? FAILURES[failed.cause].title : hint ? "Take the photo again" : title}
        </Title>
        {failed || hint ? (
          <Notice tone="warn">{failed ? FAILURES[failed.cause].advice : hint}</Notice>
        ) : (
          <p className="muted">Get all four corners on the kiosk in view. No zoom, no flash.</p>
        )}
        <HoldPhone />
      </div>
      <PhotoActions unsent={failed?.photo} send={sendPhoto} openCamera={openCamera} />
    </>
  );
}

export function PhotoScreen({ session }: { session: PhoneSession }): ReactElement {
  const upload = usePhone((store) => store.upload);
  const camera = useRef<HTMLInputElement>(null);
  const allSent = session.analysing && photosReceived(session) >= session.photosNeeded;
  const busy = upload?.step === "sending" ? upload.fraction : allSent ? 1 : null;
  return (
    <>
      <CameraInput ref={camera} onPhoto={sendPhoto} />
      {busy === null ? (
        <Guide session={session} openCamera={() => camera.current?.click()} />
      ) : (
        <UploadProgress what="photo" fraction={busy} />
      )}
    </>
  );
}
