import type { ComponentChildren, JSX } from 'preact';
import type { Resource } from './api-client.ts';

/** Draws a resource once it has come, and says so until then. */
export function Loaded<Value>({
  resource: { value, error, reload },
  waiting = 'Loading…',
  children,
}: {
  resource: Resource<Value>;
  waiting?: string;
  children(value: Value): ComponentChildren;
}): JSX.Element {
  if (value !== undefined) return <>{children(value)}</>;
  if (!error)
    return (
      <p class="empty" role="status">
        {waiting}
      </p>
    );
  return (
    <div class="empty stack">
      <p class="problem" role="alert">
        {error.message}
      </p>
      <button type="button" class="plain" onClick={reload}>
        Try again
      </button>
    </div>
  );
}

export function Facts({ rows }: { rows: [name: string, value: ComponentChildren][] }): JSX.Element {
  return (
    <dl class="facts">
      {rows
        .filter(([, value]) => value !== null)
        .map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}
