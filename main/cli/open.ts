import { resolve } from "node:path";
import { Command, Option } from "commander";
import type { WindowChoice } from "./open/terminal.ts";
import { registerServe } from "./serve.ts";
import { UsageError } from "./usage-error.ts";

const WINDOW_CHOICES: readonly WindowChoice[] = ["auto", "browser", "none"];

/** Taken from `serve` itself, so that the two commands cannot drift apart. */
function serveOptions(): readonly Option[] {
  const scratch = new Command();
  registerServe(scratch);
  return scratch.commands.flatMap((command) => command.options);
}

function givenFlags(command: Command, options: readonly Option[]): string[] {
  return options
    .filter((option) => command.getOptionValueSource(option.attributeName()) === "cli")
    .map((option) => {
      const value: unknown = command.getOptionValue(option.attributeName());
      return typeof value === "string" ? `${option.long}=${value}` : `${option.long}`;
    });
}

export function registerOpen(program: Command): void {
  const command = program
    .command("open", { isDefault: true })
    .description(
      "open the terminal: in Electron, else in a browser's app window, else print its addresses",
    )
    .addOption(
      new Option("--window <kind>", "where to show it").choices(WINDOW_CHOICES).default("auto"),
    )
    .allowExcessArguments();
  const options = serveOptions();
  for (const option of options) command.addOption(option);
  command.action(
    async ({ data, window }: { data: string; window: WindowChoice }): Promise<void> => {
      // As the default command, this one also gets every mistyped name of another.
      const [stray] = command.args;
      if (stray !== undefined)
        throw new UsageError(`"${stray}" is no command or option. See: grainpass --help`);
      const { openTerminal } = await import("./open/terminal.ts");
      const serveFlags = givenFlags(command, options);
      process.exitCode = await openTerminal({ dataFolder: resolve(data), serveFlags, window });
    },
  );
}
