import { createReadStream } from "node:fs";
import { createInterface } from "node:readline";
import { Writable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { errorCode } from "../store/startup-error.ts";
import { UsageError } from "./usage-error.ts";

/** Where a secret may come from. Never an argument, which every user of the machine can list. */
export interface SecretSource {
  readonly name: "password" | "passphrase";
  /** The value of `--NAME-file`. */
  readonly file: string | undefined;
  readonly variable: string;
  /** A new one is typed twice. */
  readonly isNew: boolean;
}

const MAX_FILE_BYTES = 4096;

/** Takes a file as Notepad and PowerShell save it too: with a byte order mark, or in UTF-16. */
async function firstLine(file: string): Promise<string> {
  const bytes = await buffer(createReadStream(file, { end: MAX_FILE_BYTES })).catch((error) => {
    throw new UsageError(`Cannot read ${file} (${errorCode(error)}).`);
  });
  if (bytes.length > MAX_FILE_BYTES) throw new UsageError(`${file} is too long to be a secret.`);
  const encoding = { fffe: "utf-16le", feff: "utf-16be" }[bytes.toString("hex", 0, 2)] ?? "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes).split(/[\r\n]/)[0] ?? "";
  } catch {
    throw new UsageError(`${file} is not Unicode text. Save it as UTF-8.`);
  }
}

async function ask(questions: readonly string[]): Promise<string[]> {
  const unseen = new Writable({ write: (_typed, _encoding, done) => done() });
  const terminal = createInterface({
    input: process.stdin,
    output: unseen,
    terminal: true,
    historySize: 0,
  });
  const lines = terminal[Symbol.asyncIterator]();
  const answers: string[] = [];
  try {
    for (const question of questions) {
      process.stderr.write(`${question}: `);
      const { done, value } = await lines.next();
      process.stderr.write("\n");
      if (done) throw new UsageError("Cancelled. Nothing was changed.");
      answers.push(value);
    }
    return answers;
  } finally {
    terminal.close();
  }
}

export async function readSecret({ name, file, variable, isNew }: SecretSource): Promise<string> {
  if (file !== undefined) return firstLine(file);
  const fromEnvironment = process.env[variable];
  if (fromEnvironment !== undefined) return fromEnvironment;
  if (!process.stdin.isTTY) {
    throw new UsageError(
      `A ${name} is needed, and there is no terminal to ask on. Use --${name}-file, or set ${variable}.`,
    );
  }
  const [typed = "", repeated = typed] = await ask(
    isNew ? [`New ${name}`, `Repeat the ${name}`] : [`The ${name}`],
  );
  if (typed !== repeated) throw new UsageError(`The two ${name}s differ. Nothing was changed.`);
  return typed;
}
