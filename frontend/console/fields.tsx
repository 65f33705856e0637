/** Labelled inputs for the console's small forms. */
import { useId } from "preact/hooks";

interface Props<T> {
  label: string;
  value: T;
  onChange: (value: T) => void;
  help?: string;
}

export function Choice(props: Props<string> & { options: [string, string][]; quiet?: boolean }) {
  const id = useId();
  return (
    <div class="field">
      <label for={id} class={props.quiet ? "visually-hidden" : ""}>
        {props.label}
      </label>
      <select id={id} value={props.value} onChange={(event) => props.onChange(event.currentTarget.value)}>
        {props.options.map(([value, text]) => (
          <option key={value} value={value}>
            {text}
          </option>
        ))}
      </select>
      {props.help && <p class="help">{props.help}</p>}
    </div>
  );
}

export function Text(props: Props<string> & { most: number; required?: boolean; lines?: number }) {
  const id = useId();
  const shared = {
    id,
    value: props.value,
    maxLength: props.most,
    required: props.required,
    onInput: (event: { currentTarget: { value: string } }) => props.onChange(event.currentTarget.value),
  };
  return (
    <div class="field">
      <label for={id}>{props.label}</label>
      {props.lines ? <textarea rows={props.lines} {...shared} /> : <input autocomplete="off" {...shared} />}
      {props.help && <p class="help">{props.help}</p>}
    </div>
  );
}

export function Check({ label, value, onChange, help }: Props<boolean>) {
  return (
    <div class="field">
      <label class="check">
        <input type="checkbox" checked={value} onChange={(event) => onChange(event.currentTarget.checked)} />
        {label}
      </label>
      {help && <p class="help">{help}</p>}
    </div>
  );
}
