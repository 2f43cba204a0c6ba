import type { FastifyInstance } from "fastify";
import type { Terminal } from "../terminal.ts";

export function bypassRoutes(_app: FastifyInstance, _terminal: Terminal): void {}
