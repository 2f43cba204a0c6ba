import { readFile, stat } from "node:fs/promises";
import { findReaders } from "./find-readers.ts";
import { type Hid, NODE_HID } from "./hid.ts";
import { remedyForRefusal } from "./remedies.ts";

export interface ReaderFinding {
  /** The reader's make and model. */
  readonly name: string;
  /** Null if it could be opened, or is open to the service's group. */
  readonly remedy: string | null;
}

const GROUP_READ_WRITE = 0o060;

/** Over SSH the caller has no access to a reader that the service is using. */
async function isOpenToService(path: string): Promise<boolean> {
  const [{ gid, mode }, groups] = await Promise.all([stat(path), readFile("/etc/group", "utf8")]);
  const serviceGid = /^grainpass:[^:]*:(\d+):/m.exec(groups)?.[1];
  return serviceGid === String(gid) && (mode & GROUP_READ_WRITE) === GROUP_READ_WRITE;
}

/** The verifier shares its readers, so this neither fails because of it nor takes its scans. */
async function isUsable(hid: Hid, path: string): Promise<boolean> {
  try {
    await (await hid.open(path)).close();
    return true;
  } catch {
    return isOpenToService(path).catch(() => false);
  }
}

/** The readers that are plugged in, or null if this machine's USB devices cannot be listed. */
export async function surveyReaders(hid: Hid = NODE_HID): Promise<ReaderFinding[] | null> {
  const readers = await findReaders(hid).catch(() => null);
  if (!readers) return null;
  return Promise.all(
    readers.map(async ({ name, path }) => ({
      name,
      remedy: (await isUsable(hid, path)) ? null : remedyForRefusal(process.platform),
    })),
  );
}
