import { readFile } from "node:fs/promises";
import fastifyStatic from "@fastify/static";
import type { FastifyInstance, FastifyReply } from "fastify";
import { errorCode } from "../store/startup-error.ts";
import { HttpError } from "./errors.ts";

export async function sendPage(reply: FastifyReply, path: string): Promise<FastifyReply> {
  const html = await readFile(path).catch((error: unknown) => {
    throw errorCode(error) === "ENOENT" ? new HttpError("pages-missing") : error;
  });
  return reply.type("text/html; charset=utf-8").send(html);
}

/** The build puts a hash of each asset in its name, so a browser may keep it. */
export function serveAssets(app: FastifyInstance, root: string): void {
  app.register(fastifyStatic, {
    root,
    prefix: "/assets/",
    index: false,
    dotfiles: "ignore",
    immutable: true,
    maxAge: "365d",
  });
}
