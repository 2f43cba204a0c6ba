import type { Command } from "commander";

export function registerStaff(_program: Command): void {}
