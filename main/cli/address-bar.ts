import type { Command } from "commander";
import type { BarReason } from "../contract/address-bar.ts";

const MEANINGS: Readonly<Record<Exclude<BarReason, "read">, string>> = {
  "no-bar":
    "no address bar was found; move closer, and show the browser's top left corner, with its tabs",
  "two-bars": "the photo shows more than one address bar, as a phishing page would",
  "no-host": "the address bar holds no web address",
  "too-small": "the letters are too small or too soft; take the photo from closer",
  doubtful: "a character could be one of two; take the photo from closer",
  elided: "a part of the host may be hidden; widen the window and show the whole address",
};

async function printHost(path: string, { json }: { readonly json?: boolean }): Promise<void> {
  const { readPhotoFile } = await import("./photo-file.ts");
  const { loadReader } = await import("../address-bar/read-bar.ts");
  // The model loads on this thread while another decodes the photo.
  const [photo, { readAddressBar }] = await Promise.all([
    readPhotoFile(path),
    import("../address-bar/read.ts"),
    loadReader(),
  ]);
  const { host, reason } = await readAddressBar(photo);
  const text = reason === "read" ? host : `${reason}: ${MEANINGS[reason]}`;
  process.stdout.write(`${json ? JSON.stringify({ host, reason }) : text}\n`);
}

export function registerAddressBar(program: Command): void {
  program
    .command("address-bar")
    .description("read the host in a photo of a browser's address bar")
    .argument("<photo>", "a photo or a screenshot, in JPEG, PNG or HEIC format")
    .option("--json", "print one JSON object")
    .action(printHost);
}
