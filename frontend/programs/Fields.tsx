import { Table } from "../lib/parts";
import { type Schema, typeName } from "./openapi";

/** A description, with its `quoted` words as code. */
export function Words({ text = "" }: { text?: string }) {
  return <>{text.split("`").map((part, index) => (index % 2 ? <code key={index}>{part}</code> : part))}</>;
}

/** The fields of one object. */
export function Fields({ label, schema }: { label: string; schema: Schema }) {
  return (
    <Table label={label}>
      <thead>
        <tr>
          <th scope="col">Field</th>
          <th scope="col">Type</th>
          <th scope="col">Notes</th>
        </tr>
      </thead>
      <tbody>
        {Object.entries(schema.properties ?? {}).map(([name, field]) => (
          <tr key={name}>
            <th scope="row">
              <code>{name}</code>
            </th>
            <td>{typeName(field)}</td>
            <td class="route-note">
              {!schema.required?.includes(name) && <span class="muted">Optional. </span>}
              <Words text={field.description} />
            </td>
          </tr>
        ))}
      </tbody>
    </Table>
  );
}
