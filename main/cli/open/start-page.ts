import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { passUrl } from "../../electron/navigation.ts";
import type { Addresses } from "../../electron/supervisor.ts";
import { OWNER_ONLY } from "../../store/data-folder.ts";

/**
 * Writes a page that presents the pass and so leads to the cashier's, and gives its address. On the
 * browser's command line, every user of the machine could read the pass.
 */
export function writeStartPage(
  profileFolder: string,
  { staffUrl, terminalPass }: Pick<Addresses, "staffUrl" | "terminalPass">,
): string {
  const path = join(profileFolder, "start.html");
  const page = `<!doctype html>
<title>Grainpass</title>
<form method="post" action="${passUrl(staffUrl)}">
  <input type="hidden" name="pass" value="${terminalPass}">
</form>
<script>document.forms[0].submit();</script>
`;
  writeFileSync(path, page, { mode: OWNER_ONLY });
  return pathToFileURL(path).href;
}
