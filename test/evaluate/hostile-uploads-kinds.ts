import { once } from "node:events";
import type { ClientRequest, OutgoingHttpHeaders } from "node:http";
import { text } from "node:stream/consumers";
import { connect } from "node:tls";
import { MAX_PHOTO_BYTES } from "../../main/contract/hints.ts";
import { seededBytes } from "../../main/simulator/random.ts";
import { rawRequest } from "../http/raw-request.ts";
import {
  flat,
  heicClaiming,
  heicWithBrokenIndex,
  jpegClaiming,
  jpegWithScans,
} from "./hostile-uploads-files.ts";

/** A session in `capturing`, and its owner's cookie. */
export interface Target {
  readonly phoneUrl: string;
  readonly cookie: string;
  readonly certificate: string;
}

/** Resolves to the status and the code or hint. `share` is a seeded number from 0 to 1. */
type Send = (target: Target, share: number) => Promise<string>;

export interface Kind {
  readonly name: string;
  readonly perThousand: number;
  readonly expected: readonly string[];
  /** Takes seconds or much memory, so the quick run leaves it out. */
  readonly costly?: true;
  prepare(): Promise<Send>;
}

export const ABANDONED = "hung up first";
/** No upload may be left without an answer for longer. */
const PATIENCE_MS = 90_000;

function answerOf(status: number, body: string): string {
  const { code, hintCode, message, hint, state } = JSON.parse(body);
  return `${status} ${(message ?? hint) ? (code ?? hintCode) : state}`;
}

async function post(
  target: Target,
  headers: OutgoingHttpHeaders,
  send: (request: ClientRequest) => void,
): Promise<string> {
  const options = {
    method: "POST",
    ca: target.certificate,
    headers: { cookie: target.cookie, ...headers },
    signal: AbortSignal.timeout(PATIENCE_MS),
  };
  const { status, body } = await rawRequest(`${target.phoneUrl}/photos`, options, send);
  return answerOf(status, body);
}

function whole(
  make: () => Promise<Buffer> | Buffer,
  change = (file: Buffer, _share: number): Buffer => file,
): Kind["prepare"] {
  return async () => {
    const file = await make();
    return (target, share) => post(target, {}, (request) => request.end(change(file, share)));
  };
}

const noise = (bytes: number): Buffer => seededBytes("hostile")(bytes);
const cutOff = (file: Buffer, share: number): Buffer =>
  file.subarray(0, Math.ceil(file.length * (0.05 + 0.9 * share)));
const noisyJpeg = (): Promise<Buffer> =>
  flat(1, 1)
    .resize(1024, 768)
    .composite([{ input: noise(1024 * 768 * 3), raw: { width: 1024, height: 768, channels: 3 } }])
    .jpeg()
    .toBuffer();
const hugeJpeg = (): Promise<Buffer> =>
  flat(12_000, 9_160).jpeg({ optimiseCoding: false }).toBuffer();

async function streamed(): Promise<Send> {
  const file = noise(MAX_PHOTO_BYTES + 1);
  return (target) => post(target, {}, (request) => request.write(file));
}

async function abandoned(): Promise<Send> {
  const file = noise(MAX_PHOTO_BYTES / 4);
  return (target, share) =>
    post(target, { "content-length": file.length }, (request) =>
      request.write(cutOff(file, share), () => request.destroy(new Error(ABANDONED))),
    ).catch((error: Error) => error.message);
}

function trickled(target: Target): Promise<string> {
  let drip: NodeJS.Timeout;
  return post(target, { "content-length": 1e6 }, (request) => {
    request.write("x");
    // Out of step with the verifier's check, so that no byte meets a socket that has just closed.
    drip = setInterval(() => request.write("x"), 3000);
  }).finally(() => clearInterval(drip));
}

export async function slowHeaders({
  phoneUrl,
  certificate,
}: Omit<Target, "cookie">): Promise<string> {
  const { hostname, port, pathname } = new URL(phoneUrl);
  const socket = connect({ host: hostname, port: Number(port), ca: certificate });
  socket.setTimeout(PATIENCE_MS, () => socket.destroy(new Error("no answer")));
  await once(socket, "secureConnect");
  socket.write(`POST ${pathname}/photos HTTP/1.1\r\nhost: ${hostname}\r\nx-slow: `);
  const [head = "", body = ""] = (await text(socket)).split("\r\n\r\n");
  return answerOf(Number(head.split(" ")[1]), body);
}

const [NO_IMAGE, DAMAGED, COMPLEX] = ["200 not-an-image", "200 truncated", "200 too-complex"];
/** A blank picture is decoded and examined. The fourth ends its session. */
const RETAKE = ["200 code-unreadable", "200 blurred", "200 dark", "200 rejected"];

export const KINDS: readonly Kind[] = [
  {
    name: "Empty",
    perThousand: 50,
    expected: ["200 empty"],
    prepare: whole(() => Buffer.alloc(0)),
  },
  {
    name: "Random bytes",
    perThousand: 100,
    expected: [NO_IMAGE],
    prepare: whole(() => noise(1e6), cutOff),
  },
  {
    name: "Random bytes, 40 MB",
    perThousand: 30,
    costly: true,
    expected: [NO_IMAGE],
    prepare: whole(() => noise(MAX_PHOTO_BYTES)),
  },
  {
    name: "TIFF",
    perThousand: 40,
    expected: [NO_IMAGE],
    prepare: whole(() => flat(800, 600).tiff().toBuffer()),
  },
  {
    name: "JPEG, cut off",
    perThousand: 60,
    expected: [DAMAGED],
    prepare: whole(noisyJpeg, cutOff),
  },
  {
    name: "JPEG marker, then noise",
    perThousand: 80,
    expected: [DAMAGED],
    prepare: whole(() => Buffer.concat([Buffer.from([0xff, 0xd8, 0xff]), noise(1e5)]), cutOff),
  },
  {
    name: "PNG, cut off",
    perThousand: 50,
    expected: [DAMAGED],
    prepare: whole(() => flat(1024, 768).png().toBuffer(), cutOff),
  },
  {
    name: "Thumbnail",
    perThousand: 40,
    expected: ["200 tiny"],
    prepare: whole(() => flat(64, 48).jpeg().toBuffer()),
  },
  {
    name: "JPEG that claims 3,600 MP",
    perThousand: 60,
    expected: ["413 too-many-pixels"],
    prepare: whole(() => jpegClaiming(60_000, 60_000)),
  },
  {
    name: "Progressive JPEG that claims 108 MP",
    perThousand: 40,
    expected: [COMPLEX],
    prepare: whole(() => jpegClaiming(12_000, 9_000, true)),
  },
  {
    name: "Progressive JPEG with 500 scans",
    perThousand: 50,
    expected: [COMPLEX],
    prepare: whole(() => jpegWithScans(500)),
  },
  {
    name: "HEIC that claims 108 MP",
    perThousand: 30,
    expected: [COMPLEX],
    prepare: whole(() => heicClaiming(12_000, 9_000)),
  },
  {
    name: "HEIC of 30 MB with a broken index",
    perThousand: 50,
    costly: true,
    expected: [DAMAGED],
    prepare: whole(() => heicWithBrokenIndex(30e6)),
  },
  {
    name: "HEIC that claims 48 MP",
    perThousand: 20,
    costly: true,
    expected: [DAMAGED],
    prepare: whole(() => heicClaiming(8_000, 6_000)),
  },
  {
    name: "JPEG of 110 MP, cut off",
    perThousand: 20,
    costly: true,
    expected: [DAMAGED],
    prepare: whole(hugeJpeg, cutOff),
  },
  {
    name: "JPEG of 110 MP, blank",
    perThousand: 12,
    costly: true,
    expected: RETAKE,
    prepare: whole(hugeJpeg),
  },
  {
    name: "Progressive JPEG of 26 MP, blank",
    perThousand: 5,
    costly: true,
    expected: RETAKE,
    prepare: whole(() =>
      flat(5_880, 4_410).jpeg({ progressive: true, chromaSubsampling: "4:4:4" }).toBuffer(),
    ),
  },
  {
    name: "Interlaced 16-bit PNG of 26 MP, blank",
    perThousand: 3,
    costly: true,
    expected: RETAKE,
    prepare: whole(() =>
      flat(5_880, 4_410)
        .ensureAlpha()
        .toColourspace("rgb16")
        .png({ progressive: true, compressionLevel: 1 })
        .toBuffer(),
    ),
  },
  {
    name: "Declares 4 GB",
    perThousand: 50,
    expected: ["413 too-many-bytes"],
    prepare: async () => (target) =>
      post(target, { "content-length": 4e9 }, (request) => request.flushHeaders()),
  },
  {
    name: "Streams past 40 MB",
    perThousand: 30,
    costly: true,
    expected: ["413 too-many-bytes"],
    prepare: streamed,
  },
  { name: "Abandoned part-way", perThousand: 80, expected: [ABANDONED], prepare: abandoned },
  {
    name: "A byte every 3 s",
    perThousand: 20,
    costly: true,
    expected: ["408 too-slow"],
    prepare: async () => trickled,
  },
  {
    name: "Headers that never end",
    perThousand: 20,
    costly: true,
    expected: ["408 too-slow"],
    prepare: async () => slowHeaders,
  },
  {
    name: "Without a link",
    perThousand: 60,
    expected: ["404 unknown-session", "429 too-many-requests"],
    prepare: async () => (target) =>
      post({ ...target, phoneUrl: `${target.phoneUrl}x`, cookie: "" }, {}, (request) =>
        request.end(noise(1e6)),
      ),
  },
];
