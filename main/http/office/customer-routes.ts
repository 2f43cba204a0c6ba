import type { FastifyInstance } from "fastify";
import type { Terminal } from "../terminal.ts";

export function customerRoutes(_app: FastifyInstance, _terminal: Terminal): void {}
