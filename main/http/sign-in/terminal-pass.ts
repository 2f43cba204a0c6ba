import type { FastifyInstance, FastifyRequest } from "fastify";
import type { Terminal } from "../terminal.ts";

/** Whether the request comes from a window that the shell opened, which has no address bar. */
export function isTerminalWindow(_terminal: Terminal, _request: FastifyRequest): boolean {
  return false;
}

export function terminalPassRoutes(_app: FastifyInstance, _terminal: Terminal): void {}
