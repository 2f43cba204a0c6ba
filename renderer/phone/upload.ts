import { MAX_PHOTO_BYTES, TOO_MANY_BYTES_HINT } from "../net/limits.ts";
import { isBusy, parseReply, type Reply, UNREACHABLE } from "../net/request.ts";

type Unsent =
  | { readonly step: "refused"; readonly hint: string }
  | { readonly step: "failed"; readonly cause: "lost" | "busy"; readonly photo: File };

export type Upload = { readonly step: "sending"; readonly fraction: number } | Unsent;

/** Enough for 40 MB on weak Wi-Fi, and the analysis after it. */
const UPLOAD_TIMEOUT_MS = 120_000;

/**
 * Sends a file's own bytes: redrawing a photo would destroy the sensor's pattern.
 * XMLHttpRequest, because fetch reports no upload progress.
 */
export function uploadBytes<Value>(
  url: string,
  bytes: Blob,
  onProgress: (fraction: number) => void,
): Promise<Reply<Value>> {
  return new Promise((resolve) => {
    const upload = new XMLHttpRequest();
    upload.open("POST", url);
    upload.timeout = UPLOAD_TIMEOUT_MS;
    upload.setRequestHeader("content-type", "application/octet-stream");
    upload.upload.onprogress = ({ loaded, total }): void => onProgress(total ? loaded / total : 0);
    upload.upload.onload = (): void => onProgress(1);
    upload.onloadend = (): void =>
      resolve(upload.status === 0 ? UNREACHABLE : parseReply(upload.status, upload.responseText));
    upload.send(bytes);
  });
}

/** A photo that has `failed` can be sent again. One that was `refused` cannot. */
export async function uploadPhoto<Value>(
  url: string,
  photo: File,
  show: (upload: Upload) => void,
): Promise<{ readonly step: "answered"; readonly value: Value } | Unsent> {
  // Refused here, since a browser may not read the 413 while it is still sending.
  if (photo.size > MAX_PHOTO_BYTES) return { step: "refused", hint: TOO_MANY_BYTES_HINT };
  show({ step: "sending", fraction: 0 });
  const reply = await uploadBytes<Value>(url, photo, (fraction) =>
    show({ step: "sending", fraction }),
  );
  if (reply.ok) return { step: "answered", value: reply.value };
  // A verifier that lost its database may have taken the photo first.
  if (isBusy(reply) && reply.code !== "database-unavailable")
    return { step: "failed", cause: "busy", photo };
  const refused = reply.status > 0 && reply.status < 500 && reply.code !== "too-slow";
  return refused
    ? { step: "refused", hint: reply.message }
    : { step: "failed", cause: "lost", photo };
}
