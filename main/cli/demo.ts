import type { Command } from "commander";

export function registerDemo(program: Command): void {
  program
    .command("demo")
    .description(
      "enrol and approve a simulated phone, then refuse an impostor, a replay and a forgery",
    )
    .option("--no-window", "print the outcomes without opening the kiosk")
    .option("--json", "print one JSON object, and open no window")
    .action(
      async ({ window, json = false }: { window: boolean; json?: boolean }): Promise<void> => {
        const { runDemo } = await import("./demo/run.ts");
        process.exitCode = await runDemo({ window: window && !json, json });
      },
    );
}
