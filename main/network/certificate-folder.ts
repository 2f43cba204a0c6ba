import { chmod, mkdir, readFile, rm, stat } from "node:fs/promises";
import { join } from "node:path";
import { z } from "zod";
import { MAX_CERTIFICATE_FILE_BYTES, type Problem } from "../contract/settings.ts";
import { writePrivateFile } from "../store/data-folder.ts";
import { errorCode } from "../store/startup-error.ts";
import { unfitness } from "./certificate-problems.ts";
import { TlsIdentity } from "./identity.ts";
import { loadIdentity, type OwnCertificate, readOwnCertificate } from "./own-certificate.ts";

/** A renewal tool replaces these two. They have the names that certbot gives them. */
const CHAIN_FILE = "fullchain.pem";
const KEY_FILE = "privkey.pem";
/** The last that was accepted, in one file, so that a half-done renewal survives a restart too. */
const ACCEPTED_FILE = "accepted.json";

const Accepted = z.object({ source: z.enum(["upload", "files"]), identity: TlsIdentity });

export interface Installed extends OwnCertificate {
  readonly source: z.infer<typeof Accepted>["source"];
}

export function certificateFolder(dataDir: string): string {
  return join(dataDir, "certificates");
}

async function readIfThere(path: string): Promise<Buffer | null> {
  try {
    const found = await stat(path);
    const fits = found.isFile() && found.size <= MAX_CERTIFICATE_FILE_BYTES;
    return fits ? await readFile(path) : Buffer.alloc(0);
  } catch (error) {
    if (errorCode(error) === "ENOENT") return null;
    throw error;
  }
}

/** Null if there is none, or none that can be used. */
export async function readAccepted(dataDir: string): Promise<Installed | null> {
  try {
    const text = await readFile(join(certificateFolder(dataDir), ACCEPTED_FILE), "utf8");
    const { source, identity } = Accepted.parse(JSON.parse(text));
    const reading = loadIdentity(identity);
    return reading.ok ? { ...reading.own, source } : null;
  } catch {
    return null;
  }
}

export type Renewal =
  | { readonly kind: "none" }
  | { readonly kind: "ready"; readonly installed: Installed }
  | { readonly kind: "refused"; readonly problem: Problem };

/** Whether the folder's two files offer a certificate in place of `current`. */
export async function findRenewal(
  dataDir: string,
  current: OwnCertificate | null,
  host: string,
  nowMs: number,
): Promise<Renewal> {
  const folder = certificateFolder(dataDir);
  const refused = ({ summary }: Pick<Problem, "summary">): Renewal => ({
    kind: "refused",
    problem: {
      code: "renewal-refused",
      summary: `The files in ${folder} were not taken. ${summary}`,
      remedy: `Check that the renewal tool writes ${CHAIN_FILE} and an unencrypted ${KEY_FILE} there for ${host}, readable by the terminal, or upload the certificate in Settings.`,
    },
  });
  let files: (Buffer | null)[];
  try {
    files = await Promise.all(
      [CHAIN_FILE, KEY_FILE].map((name) => readIfThere(join(folder, name))),
    );
  } catch (error) {
    return refused({ summary: `They cannot be read (${errorCode(error)}).` });
  }
  const present = files.filter((file) => file !== null);
  if (present.length === 0) return { kind: "none" };
  const reading = readOwnCertificate(present);
  if (!reading.ok) return refused(reading.problem);
  const { identity, leaf } = reading.own;
  const chainOf = (one?: TlsIdentity): string => (one && "cert" in one ? one.cert : "");
  if (chainOf(identity) === chainOf(current?.identity)) return { kind: "none" };
  const unfit = unfitness(leaf, host, nowMs);
  if (unfit) return refused(unfit);
  return { kind: "ready", installed: { identity, leaf, source: "files" } };
}

async function prepareFolder(dataDir: string): Promise<string> {
  const folder = certificateFolder(dataDir);
  await mkdir(folder, { recursive: true, mode: 0o700 });
  // Someone else may have made it. If it is also theirs, the files written here are still private.
  await chmod(folder, 0o700).catch(() => undefined);
  return folder;
}

async function removeFiles(folder: string, ...names: string[]): Promise<void> {
  for (const name of names) await rm(join(folder, name), { force: true });
}

function writeAccepted(folder: string, { source, identity }: Installed): Promise<void> {
  return writePrivateFile(join(folder, ACCEPTED_FILE), JSON.stringify({ source, identity }));
}

export async function keepInstalled(dataDir: string, installed: Installed): Promise<void> {
  const { source, identity } = installed;
  const folder = await prepareFolder(dataDir);
  // Older files would otherwise be taken for a renewal of what was just uploaded.
  if (source === "upload") await removeFiles(folder, CHAIN_FILE, KEY_FILE);
  await writeAccepted(folder, installed);
  if (source !== "upload" || !("cert" in identity)) return;
  await writePrivateFile(join(folder, KEY_FILE), identity.key);
  await writePrivateFile(join(folder, CHAIN_FILE), identity.cert);
}

export function removeInstalled(dataDir: string): Promise<void> {
  return removeFiles(certificateFolder(dataDir), CHAIN_FILE, KEY_FILE, ACCEPTED_FILE);
}

/** Takes back a `keepInstalled`. A renewal tool's files stay, to be tried again. */
export async function restoreInstalled(
  dataDir: string,
  earlier: Installed | null,
  undone: Installed["source"],
): Promise<void> {
  const uploaded = undone === "upload" ? [CHAIN_FILE, KEY_FILE] : [];
  await removeFiles(certificateFolder(dataDir), ...uploaded, ...(earlier ? [] : [ACCEPTED_FILE]));
  if (earlier) await writeAccepted(certificateFolder(dataDir), earlier);
}
