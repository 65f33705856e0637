import { useId, useState } from "preact/hooks";
import { Notice } from "../lib/parts";
import { Fields, Words } from "./Fields";
import { addressOf, JSON_TYPE, type Operation, type Schema, typeName } from "./openapi";
import { fitted, type Sample } from "./sample";

interface Outcome {
  request: string;
  status: number;
  text: string;
  file?: { url: string; name: string };
}

async function call(method: string, address: string, token: string, body?: string): Promise<Outcome> {
  const request = `${method} ${address}`;
  const headers: Record<string, string> = body ? { "Content-Type": JSON_TYPE } : {};
  if (token) headers.Authorization = `Bearer ${token}`;
  try {
    const response = await fetch(address, { method, headers, body, credentials: "omit" });
    const { status } = response;
    const name = response.headers.get("Content-Disposition")?.match(/filename="(.*)"/)?.[1];
    if (name)
      return { request, status, text: "", file: { name, url: URL.createObjectURL(await response.blob()) } };
    return { request, status, text: JSON.stringify(await response.json(), null, 2) };
  } catch {
    return { request, status: 0, text: "The server cannot be reached, or the token has a stray character." };
  }
}

function Answer({ outcome }: { outcome: Outcome }) {
  const { status, file, text } = outcome;
  return (
    <div class="stack tight">
      <p class="route-request">
        <span class={`badge ${status >= 200 && status < 300 ? "good" : "bad"}`}>{status || "No answer"}</span>{" "}
        <code>{outcome.request}</code>
      </p>
      {file ? (
        <a href={file.url} download={file.name}>
          Save {file.name}
        </a>
      ) : (
        // biome-ignore lint/a11y/noNoninteractiveTabindex: a keyboard must be able to scroll it
        <pre class="snippet route-answer" tabIndex={0}>
          {text}
        </pre>
      )}
    </div>
  );
}

function exampleOf(schema: Schema | undefined, sample?: Sample): string {
  return schema ? JSON.stringify(fitted(schema.examples?.[0] ?? {}, sample), null, 2) : "";
}

/** A form that sends one operation to the real server. */
export function Trial({
  operation,
  token,
  sample,
}: {
  operation: Operation;
  token: string;
  sample?: Sample;
}) {
  const id = useId();
  const whole = operation.requestBody?.content[JSON_TYPE]?.schema;
  const variants = whole ? (whole.oneOf ?? [whole]) : [];
  const [variant, setVariant] = useState(variants[0]);
  const [typedBody, setBody] = useState<string>();
  const [typed, setValues] = useState<Record<string, string>>({});
  const body = typedBody ?? exampleOf(variant, sample);
  const needsSymbol = operation.parameters.some(({ name, required }) => required && name === "symbol");
  const values = needsSymbol && sample ? { symbol: sample.symbol, ...typed } : typed;
  const [outcome, setOutcome] = useState<Outcome>();
  const [busy, setBusy] = useState(false);

  async function send(event: Event) {
    event.preventDefault();
    if (busy) return;
    setBusy(true);
    setOutcome(await call(operation.method, addressOf(operation, values), token, whole && body));
    setBusy(false);
  }

  function choose(index: number) {
    setVariant(variants[index]);
    setBody(undefined);
  }

  return (
    <form class="stack" onSubmit={send}>
      {operation.parameters.length > 0 && (
        <div class="route-parameters">
          {operation.parameters.map(({ name, required, description, schema }) => (
            <div class="field" key={name}>
              <label for={`${id}-${name}`}>{name}</label>
              <input
                id={`${id}-${name}`}
                type="text"
                required={required}
                autocapitalize="off"
                aria-describedby={`${id}-${name}-help`}
                value={values[name] ?? ""}
                onInput={(event) => setValues({ ...typed, [name]: event.currentTarget.value })}
              />
              <p class="help" id={`${id}-${name}-help`}>
                {required ? "" : "Optional: "}
                {typeName(schema).replace(" or null", "")}. <Words text={description} />
              </p>
            </div>
          ))}
        </div>
      )}
      {variants.length > 1 && (
        <div class="field">
          <label for={`${id}-variant`}>Command</label>
          <select id={`${id}-variant`} onChange={(event) => choose(event.currentTarget.selectedIndex)}>
            {variants.map(({ title }) => (
              <option key={title}>{title}</option>
            ))}
          </select>
        </div>
      )}
      {variant && (
        <>
          <div class="field">
            <label for={`${id}-body`}>Body</label>
            <textarea
              id={`${id}-body`}
              class="route-body"
              rows={body.split("\n").length + 1}
              spellcheck={false}
              value={body}
              onInput={(event) => setBody(event.currentTarget.value)}
            />
          </div>
          <details class="more">
            <summary>Fields of the body</summary>
            <Fields label={`Body of ${operation.summary}`} schema={variant} />
          </details>
        </>
      )}
      {!token && <Notice tone="info">Paste a token at the top of the page to send this.</Notice>}
      <div class="cluster">
        <button type="submit" class="button primary" aria-busy={busy}>
          Send
        </button>
      </div>
      <div role="status">{outcome && <Answer outcome={outcome} />}</div>
    </form>
  );
}
