import { type ErrorCode, HttpError } from "../errors.ts";
import { OPERATIONS, type Operation } from "./operations.ts";
import { inlineSchema, namedSchemas, schemaUri } from "./schemas.ts";
import { SITE_OPERATIONS } from "./site-operations.ts";

const ANY_ROUTE: readonly ErrorCode[] = ["wrong-host", "too-many-requests"];
const GUARDED_ROUTE: readonly ErrorCode[] = [
  "invalid-request",
  "unauthorised",
  "cross-origin",
  "not-allowed",
  "cannot-save",
  "database-unavailable",
  "stopping",
];

const RETRY_AFTER = {
  "Retry-After": { description: "In seconds.", required: true, schema: { type: "integer" } },
};

function json(name: string): object {
  return { "application/json": { schema: { $ref: schemaUri(name) } } };
}

function success({ reply, createdHeaders }: Operation): object {
  if (reply === "png") return { 200: { description: "The image.", content: { "image/png": {} } } };
  const content =
    reply === "object" ? { "application/json": { schema: { type: "object" } } } : json(reply);
  if (!createdHeaders) return { 200: { description: "Done.", content } };
  const headers = Object.entries(createdHeaders).map(([name, description]) => [
    name,
    { description, schema: { type: "string" } },
  ]);
  return { 201: { description: "Started.", headers: Object.fromEntries(headers), content } };
}

/** Statuses and messages are those that the routes send. */
function failures({ open, errors = [] }: Operation): object {
  const codes = [...errors, ...(open ? [] : GUARDED_ROUTE), ...ANY_ROUTE];
  const byStatus = Map.groupBy(
    codes.map((code) => new HttpError(code)),
    ({ status }) => status,
  );
  const responses = [...byStatus].map(([status, group]) => [
    status,
    {
      description: group.map(({ code, message }) => `- \`${code}\`: ${message}`).join("\n"),
      ...((status === 429 || status === 503) && { headers: RETRY_AFTER }),
      content: json("ApiError"),
    },
  ]);
  return {
    ...Object.fromEntries(responses),
    default: { description: "Any other failure.", content: json("ApiError") },
  };
}

function describe(operationId: string, operation: Operation): object {
  const { summary, description, open, parameters, body } = operation;
  return {
    operationId,
    summary,
    description,
    security: open && [],
    parameters: parameters?.map((parameter) => ({
      ...parameter,
      required: parameter.in === "path",
      schema: inlineSchema(parameter.schema),
    })),
    requestBody: body && { required: true, content: json(body) },
    responses: { ...success(operation), ...failures(operation) },
  };
}

/** OpenAPI 3.1 for the routes of tills and web sites, from the schemas that those routes parse with. */
export function openApiDocument(): object {
  const paths: Record<string, object> = {};
  for (const [id, operation] of Object.entries({ ...OPERATIONS, ...SITE_OPERATIONS })) {
    const { path, method } = operation;
    paths[path] = { ...paths[path], [method]: describe(id, operation) };
  }
  return {
    openapi: "3.1.0",
    info: {
      title: "Grainpass API for till software",
      version: "1",
      description:
        "Start a session, poll it until its state is final, and check the receipt of an " +
        "approval. Replies may gain fields, and a reason or an error code may be new to you.",
    },
    servers: [{ url: "/", description: "The staff listener, by default http://127.0.0.1:8470" }],
    security: [{ apiKey: [] }],
    paths,
    components: {
      securitySchemes: {
        apiKey: { type: "http", scheme: "bearer", description: "From `grainpass key create`." },
      },
      schemas: namedSchemas(),
    },
  };
}
