import { type ReactElement, useLayoutEffect, useRef } from "react";
import { sessionUrl } from "./kiosk-store.ts";
import { placeChallenge, type Size } from "./stage.ts";
import { useChallengeBitmap } from "./use-challenge-bitmap.ts";

interface ChallengeCanvasProps {
  sessionId: string;
  serial: number;
  size: Size;
  ratio: number;
}

/** One pixel of the challenge on one pixel of the display: resampling would blur the probe. */
export function ChallengeCanvas({
  sessionId,
  serial,
  size,
  ratio,
}: ChallengeCanvasProps): ReactElement {
  const canvas = useRef<HTMLCanvasElement>(null);
  const bitmap = useChallengeBitmap(`${sessionUrl(sessionId)}/challenge.png?serial=${serial}`);
  const { width, height } = size;
  useLayoutEffect(() => {
    const context = canvas.current?.getContext("2d", { alpha: false, colorSpace: "srgb" });
    if (!context) return;
    context.fillRect(0, 0, width, height);
    const place = bitmap && placeChallenge({ width, height }, bitmap);
    if (place) context.drawImage(bitmap, place.left, place.top);
  }, [bitmap, width, height]);
  return (
    <canvas
      ref={canvas}
      width={width}
      height={height}
      style={{ width: width / ratio, height: height / ratio }}
      role="img"
      aria-label="The grey picture to photograph"
      data-serial={bitmap ? serial : undefined}
    />
  );
}
