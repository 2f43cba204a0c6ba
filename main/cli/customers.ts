import type { Command } from "commander";

export function registerCustomers(_program: Command): void {}
