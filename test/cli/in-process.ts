import { Command } from "commander";
import { vi } from "vitest";

/** Runs a command without a child process, and gives what it printed. */
export async function runCommand(registers, ...words: string[]): Promise<string> {
  const program = new Command().exitOverride();
  for (const register of registers) register(program);
  let printed = "";
  const output = vi.spyOn(process.stdout, "write").mockImplementation((text) => {
    printed += text;
    return true;
  });
  await program.parseAsync(words, { from: "user" }).finally(() => output.mockRestore());
  return printed;
}
