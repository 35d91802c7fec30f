import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { HttpError } from './guards.ts';

interface RouteOf<Query, Body, Answer> {
  method: 'GET' | 'POST';
  path: string;
  summary: string;
  query?: z.ZodType<Query>;
  /** `file` is raw bytes, which the handler reads as a stream. */
  body?: z.ZodType<Body> | 'file';
  /** A schema of JSON, or the media type of anything else. */
  answer: z.ZodType<Answer> | string;
  handle(input: {
    query: Query;
    body: Body;
    request: FastifyRequest;
    reply: FastifyReply;
  }): NoInfer<Answer> | Promise<NoInfer<Answer>>;
}

export type Route = RouteOf<unknown, unknown, unknown>;

/** The schemas check the request, type the handler, and make the OpenAPI document. */
export function route<Query, Body, Answer>(definition: RouteOf<Query, Body, Answer>): Route {
  return definition as Route;
}

export const DONE = z.object({ done: z.literal(true) });

export function parsed<Value>(schema: z.ZodType<Value>, input: unknown): Value {
  const { data, error } = schema.safeParse(input);
  if (!error) return data;
  const [{ path, message }] = error.issues;
  const field = path.join('.');
  // Our own messages are sentences, and need no field's name.
  throw new HttpError(
    400,
    'bad_request',
    message.endsWith('.') || !field ? message : `${field}: ${message}.`,
    field || undefined,
  );
}

export function handlerOf({
  query,
  body,
  answer,
  handle,
}: Route): (request: FastifyRequest, reply: FastifyReply) => Promise<unknown> {
  return async (request, reply) => {
    const input = {
      query: query && parsed(query, request.query),
      body: typeof body === 'object' ? parsed(body, request.body) : null,
    };
    const result = await handle({ ...input, request, reply });
    if (typeof answer === 'string') reply.type(answer);
    return result;
  };
}

const ERROR = z.object({ code: z.string(), error: z.string(), field: z.string().optional() });

export function openApiOf(routes: Route[], title: string, version: string): object {
  const schemaOf = (schema: z.ZodType, io: 'input' | 'output'): z.core.JSONSchema.BaseSchema => {
    const { $schema: _, ...rest } = z.toJSONSchema(schema, { io, unrepresentable: 'any' });
    return rest;
  };
  const content = (schema: z.ZodType | string, io: 'input' | 'output'): object =>
    typeof schema === 'string' ? { [schema]: {} } : { 'application/json': { schema: schemaOf(schema, io) } };
  const paths: Record<string, Record<string, object>> = {};
  for (const { method, path, summary, query, body, answer } of routes) {
    const { properties = {}, required = [] } = query ? schemaOf(query, 'input') : {};
    const operation = {
      summary,
      parameters: Object.entries(properties).map(([name, schema]) => ({
        name,
        in: 'query',
        required: required.includes(name),
        schema,
      })),
      requestBody: body && {
        required: true,
        content: content(body === 'file' ? 'application/octet-stream' : body, 'input'),
      },
      responses: {
        200: { description: 'Success', content: content(answer, 'output') },
        default: { description: 'The cause and the cure', content: content(ERROR, 'output') },
      },
    };
    paths[path] = { ...paths[path], [method.toLowerCase()]: operation };
  }
  const components = { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } };
  return { openapi: '3.1.0', info: { title, version }, security: [{ token: [] }], components, paths };
}
