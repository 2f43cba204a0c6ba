import { findOpenSessions } from "../store/sessions.ts";
import { readSetting } from "../store/settings.ts";
import type { Plan } from "./plan.ts";
import { someOf } from "./refusal.ts";
import type { Source } from "./source.ts";
import { SETTINGS, TABLES } from "./tables.ts";

export const RENAMES_FILE = "renamed-accounts.tsv";

/** What will not be as it was. */
export async function notesOn(source: Source, plan: Plan): Promise<string[]> {
  const { otherKeys, founding, renames, leftBehind, chainSettings } = plan;
  const known: readonly string[] = [SETTINGS, ...TABLES];
  const strange = source.tableNames().filter((name) => !known.includes(name));
  const loses = (table: string): boolean =>
    leftBehind.some(({ name, rows }) => name === table && rows > 0);
  const has = async (name: "network" | "profiles"): Promise<boolean> =>
    (await readSetting(source.db, name)) !== null;
  const open = (await findOpenSessions(source.db)).length;
  return [
    otherKeys &&
      "The chain has other keys. Fingerprints and profiles are sealed anew. The shop's own keys " +
        "are kept, sealed in the database, for its PINs, cookies, cards, codes, receipts and log.",
    otherKeys &&
      source.count("cards") > 0 &&
      "Cards cannot be compared with the chain's. If two shops have given out one number, each " +
        "goes on finding its own customer by it.",
    renames.size > 0 &&
      `These accounts get the prefix, and tills must use the new names: ${someOf([...renames.keys()])}. ` +
        `The move lists them all in the folder's ${RENAMES_FILE}.`,
    !founding && "Someone who is also a customer of another shop will have two accounts.",
    (await has("network")) &&
      "The office's network settings have no effect in a chain. See: grainpass serve --help",
    !chainSettings.includes("profiles") &&
      (await has("profiles")) &&
      "The chain's weights for phone profiles replace this shop's.",
    loses("tacs") && "The chain's table of phone models replaces this shop's.",
    loses("trace_digests") &&
      "The digests of recent game traces stay behind, so a replay of one of those will not be known.",
    strange.length > 0 && `These tables are not Grainpass's, and stay behind: ${someOf(strange)}.`,
    open > 0 && `Sessions that a crash left open will end as expired: ${open}.`,
    "Sign-ins that wait for a photo, and waits after wrong passwords, may lapse.",
    "A phone sends its cookie only to the host name that set it. Under another, it is asked for " +
      "the PIN once.",
    "Scheduled backups do not cover PostgreSQL. Back up the database, and the key file apart from it.",
  ].filter((note) => note !== false);
}
