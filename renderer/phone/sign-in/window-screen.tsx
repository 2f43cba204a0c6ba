import { type ReactElement, useRef } from "react";
import type { PhoneSignIn } from "../../../main/contract/sign-in.ts";
import { Notice } from "../../ui/notice.tsx";
import { Title } from "../../ui/title.tsx";
import { useAction } from "../../ui/use-action.ts";
import { CameraInput } from "../camera-input.tsx";
import { PhotoActions } from "../photo-actions.tsx";
import { UploadProgress } from "../upload-progress.tsx";
import { decline, sendPhoto, usePhoneSignIn } from "./sign-in-store.ts";
import { WindowPicture } from "./window-picture.tsx";

const FAILURES = {
  lost: "The photo did not arrive. Check your connection, then send it again.",
  busy: "The terminal is busy. Wait a moment, then send the photo again.",
} as const;

export function WindowScreen({
  link,
  signIn,
}: {
  link: string;
  signIn: PhoneSignIn;
}): ReactElement {
  const upload = usePhoneSignIn((store) => store.upload);
  const camera = useRef<HTMLInputElement>(null);
  const { busy, error, run } = useAction();
  const { name, place, shopName, photosLeft } = signIn;
  const failed = upload?.step === "failed" ? upload : null;
  const hint = upload?.step === "refused" ? upload.hint : signIn.hint;
  const send = (photo: File): void => void sendPhoto(link, photo);
  // With none left, the last one is being checked, though a reload has lost sight of it.
  const fraction = upload?.step === "sending" ? upload.fraction : photosLeft === 0 ? 1 : null;
  const again = failed ? "Send the photo again" : "Take the photo again";
  return (
    <>
      <CameraInput ref={camera} onPhoto={send} />
      {fraction !== null ? (
        <UploadProgress what="photo" fraction={fraction} />
      ) : (
        <>
          <div className="content">
            <p className="signer">
              <bdi>{name}</bdi> is signing in to the {place === "office" ? "office" : "web site"} of{" "}
              <bdi>{shopName}</bdi>.
            </p>
            <Title>{failed || hint ? again : "Photograph the browser"}</Title>
            {failed || hint ? (
              <Notice tone="warn">{failed ? FAILURES[failed.cause] : hint}</Notice>
            ) : (
              <p className="muted">
                Get the whole top of its window in view: the arrows at the top left, the address,
                and the square code. Hold the phone sideways. No zoom, no flash.
              </p>
            )}
            <WindowPicture />
            {hint && (
              <p className="muted">
                {photosLeft === 1
                  ? "This is your last photo."
                  : `You have ${photosLeft} photos left.`}
              </p>
            )}
          </div>
          <PhotoActions
            unsent={failed?.photo}
            send={send}
            openCamera={() => camera.current?.click()}
          >
            <Notice>{error}</Notice>
            <button
              type="button"
              className="button"
              disabled={busy}
              onClick={() => run(() => decline(link))}
            >
              This is not me
            </button>
          </PhotoActions>
        </>
      )}
    </>
  );
}
