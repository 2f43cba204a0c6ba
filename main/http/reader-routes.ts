import type { FastifyInstance } from "fastify";
import type { Terminal } from "./terminal.ts";

export function readerRoutes(_app: FastifyInstance, _terminal: Terminal): void {}
