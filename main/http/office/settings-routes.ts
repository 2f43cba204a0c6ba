import type { FastifyInstance } from "fastify";
import type { Terminal } from "../terminal.ts";

export function settingsRoutes(_app: FastifyInstance, _terminal: Terminal): void {}
