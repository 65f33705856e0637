/** The part of OpenAPI 3.1 that the server's document uses. */

export interface Schema {
  $ref?: string;
  title?: string;
  description?: string;
  type?: string | string[];
  format?: string;
  const?: unknown;
  enum?: unknown[];
  default?: unknown;
  examples?: unknown[];
  items?: Schema;
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
  required?: string[];
  anyOf?: Schema[];
  oneOf?: Schema[];
}

export interface Parameter {
  name: string;
  in: "path" | "query";
  required?: boolean;
  description?: string;
  schema: Schema;
}

type Content = Record<string, { schema: Schema }>;

export interface Operation {
  method: string;
  path: string;
  operationId: string;
  summary: string;
  description?: string;
  tags: string[];
  parameters: Parameter[];
  requestBody?: { content: Content };
  responses: Record<string, { content?: Content }>;
}

export interface Document {
  paths: Record<string, Record<string, Omit<Operation, "method" | "path">>>;
  components: { schemas: Record<string, Schema> };
}

export const JSON_TYPE = "application/json";

/** Operations under their tag, in the document's order. */
export function byTag(document: Document): [string, Operation[]][] {
  const groups = new Map<string, Operation[]>();
  for (const [path, methods] of Object.entries(document.paths)) {
    for (const [method, operation] of Object.entries(methods)) {
      const tag = operation.tags[0] ?? "";
      groups.set(tag, [...(groups.get(tag) ?? []), { ...operation, method: method.toUpperCase(), path }]);
    }
  }
  return [...groups];
}

export function resolve(document: Document, schema: Schema): Schema {
  return document.components.schemas[schema.$ref?.split("/").pop() ?? ""] ?? schema;
}

function isMap(schema: Schema): schema is Schema & { additionalProperties: Schema } {
  return typeof schema.additionalProperties === "object";
}

/** A type in a few words: `decimal or null`, `list of Level`. */
export function typeName(schema: Schema): string {
  if (schema.$ref) return schema.$ref.split("/").pop() ?? "";
  if (schema.anyOf) return schema.anyOf.map(typeName).join(" or ");
  if (schema.const !== undefined) return JSON.stringify(schema.const);
  if (schema.enum) return schema.enum.map((value) => JSON.stringify(value)).join(", ");
  if (schema.items) return `list of ${typeName(schema.items)}`;
  if (isMap(schema)) return `${typeName(schema.additionalProperties)} by name`;
  return schema.format ?? String(schema.type ?? "anything");
}

/** A schema's own name and those of the named objects in it, each once. */
export function namedObjects(document: Document, schema: Schema, found = new Set<string>()): Set<string> {
  if (schema.$ref) {
    if (found.has(schema.$ref)) return found;
    found.add(schema.$ref);
  }
  const own = resolve(document, schema);
  const parts = [own.items, ...(own.anyOf ?? []), ...Object.values(own.properties ?? {})];
  for (const part of parts) if (part) namedObjects(document, part, found);
  return found;
}

/** The address for what was typed into an operation's parameters. Empty ones are left out. */
export function addressOf(operation: Operation, values: Record<string, string>): string {
  const query = new URLSearchParams();
  let path = operation.path;
  for (const { name, in: place } of operation.parameters) {
    const value = values[name]?.trim() ?? "";
    if (place === "path") path = path.replace(`{${name}}`, encodeURIComponent(value));
    else if (value) query.set(name, value);
  }
  return `${path}${query.toString() ? "?" : ""}${query}`;
}
