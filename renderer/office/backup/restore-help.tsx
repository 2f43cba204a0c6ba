import type { ReactElement } from "react";
import type { CardProps } from "./card.ts";

/** For PowerShell and for Unix shells, in which nothing between single quotes is special. */
function quoted(path: string, windows: boolean): string {
  return `'${path.replaceAll("'", windows ? "''" : "'\\''")}'`;
}

export function RestoreHelp({ overview }: Pick<CardProps, "overview">): ReactElement {
  const { dataDir, path, files } = overview;
  const windows = !dataDir.startsWith("/");
  const file = [path, files[0]?.name ?? "FILE"].join(windows ? "\\" : "/");
  return (
    <section className="card">
      <h2>How to restore</h2>
      <ol className="numbered">
        <li>Close Grainpass on the terminal's computer.</li>
        <li>
          Run this there{windows && ", in PowerShell"}. It checks the backup first, and moves the
          present data into a subfolder.
          <code>
            {`grainpass restore ${quoted(file, windows)} --data ${quoted(dataDir, windows)} --set-aside`}
          </code>
        </li>
        <li>Start Grainpass, and sign in.</li>
        <li>
          The shop is as it was at the time of the backup. Erase, revoke and disable again whatever
          you had removed since: customers, phones, staff, keys, kiosks and bypass codes.
        </li>
      </ol>
    </section>
  );
}
