import { useState } from "preact/hooks";
import { Fields, Words } from "./Fields";
import { byTag, type Document, JSON_TYPE, namedObjects, type Operation, resolve, typeName } from "./openapi";
import { type Sample, useSample } from "./sample";
import { Trial } from "./Trial";

interface RouteProps {
  document: Document;
  operation: Operation;
  token: string;
  sample?: Sample;
}

function Answers({ document, operation }: Omit<RouteProps, "token">) {
  const names = new Set<string>();
  const statuses = new Map<string, string[]>();
  for (const [status, { content }] of Object.entries(operation.responses)) {
    const schema = content?.[JSON_TYPE]?.schema;
    const name = schema ? typeName(schema) : "a file";
    statuses.set(name, [...(statuses.get(name) ?? []), status]);
    if (schema) namedObjects(document, schema, names);
  }
  return (
    <details class="more">
      <summary>Fields of the answer</summary>
      <div class="stack">
        <p>{[...statuses].map(([name, codes]) => `${codes.join(", ")}: ${name}. `)}</p>
        {[...names].map(($ref) => (
          <div class="stack tight" key={$ref}>
            <h3>{typeName({ $ref })}</h3>
            <p class="muted">
              <Words text={resolve(document, { $ref }).description} />
            </p>
            <Fields
              label={`${typeName({ $ref })} in ${operation.summary}`}
              schema={resolve(document, { $ref })}
            />
          </div>
        ))}
      </div>
    </details>
  );
}

function Route({ document, operation, token, sample }: RouteProps) {
  const [seen, setSeen] = useState(false);
  return (
    <details class="route" id={operation.operationId} onToggle={() => setSeen(true)}>
      <summary>
        <span class={`badge ${operation.method === "GET" ? "info" : "warn"}`}>{operation.method}</span>
        <code>{operation.path}</code>
        <span class="muted">{operation.summary}</span>
      </summary>
      {seen && (
        <div class="stack">
          <p>
            <Words text={operation.description} />
          </p>
          <Trial operation={operation} token={token} sample={sample} />
          <Answers document={document} operation={operation} />
        </div>
      )}
    </details>
  );
}

/** Every route of the OpenAPI document, with a form to try it. */
export function Explorer({ document }: { document: Document }) {
  const [token, setToken] = useState("");
  const sample = useSample(token);
  return (
    <div class="stack">
      <div class="card field">
        <label for="token">Token</label>
        <input
          id="token"
          type="password"
          autocomplete="off"
          aria-describedby="token-help"
          value={token}
          onInput={(event) => setToken(event.currentTarget.value.trim())}
        />
        <p class="help" id="token-help">
          Requests from this page are real: an order that you send here trades. The token is forgotten when
          you leave. {sample && `The examples now use ${sample.symbol}.`}
        </p>
      </div>
      {byTag(document).map(([tag, operations]) => (
        <section class="card" key={tag}>
          <header class="card-head">
            <h2>{tag}</h2>
          </header>
          {operations.map((operation) => (
            <Route
              key={operation.operationId}
              document={document}
              operation={operation}
              token={token}
              sample={sample}
            />
          ))}
        </section>
      ))}
    </div>
  );
}
