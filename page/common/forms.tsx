import type { ComponentChildren, JSX } from 'preact';
import { useId, useState } from 'preact/hooks';
import { ApiError } from './api-client.ts';

export interface Action {
  isBusy: boolean;
  error?: ApiError;
  /** Runs `work` unless something is running, and keeps its error. */
  run(work: () => Promise<unknown>): Promise<void>;
  problemOf(field: string): string | undefined;
}

export function useAction(): Action {
  const [state, setState] = useState<Pick<Action, 'isBusy' | 'error'>>({ isBusy: false });
  return {
    ...state,
    async run(work) {
      if (state.isBusy) return;
      setState({ isBusy: true });
      const error = await work().then(
        () => undefined,
        (cause: Error) => (cause instanceof ApiError ? cause : new ApiError('failed', cause.message)),
      );
      setState({ isBusy: false, error });
    },
    problemOf: (field) => (state.error?.field === field ? state.error.message : undefined),
  };
}

/** An action's error, unless one of `fields` shows it. */
export function ActionProblem({
  action: { error },
  fields = [],
}: {
  action: Action;
  fields?: string[];
}): JSX.Element | null {
  return error && !fields.includes(error.field ?? '') ? (
    <p class="problem" role="alert">
      {error.message}
    </p>
  ) : null;
}

interface FieldProps {
  label: string;
  value: string;
  onChange(value: string): void;
  problem?: string;
  hint?: string;
  /** With these it is a list to choose from, each as its value and its text. */
  options?: [string, string][];
  type?: 'text' | 'password' | 'date' | 'datetime-local' | 'long';
  inputMode?: 'decimal' | 'numeric';
}

export function Field({
  label,
  value,
  onChange,
  problem,
  hint,
  options,
  type = 'text',
  inputMode,
}: FieldProps): JSX.Element {
  const id = useId();
  const shared = {
    id,
    value,
    'aria-invalid': problem !== undefined,
    'aria-describedby': problem || hint ? `${id}-note` : undefined,
    onInput: (event: Event) => onChange((event.target as HTMLInputElement).value),
  };
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {options ? (
        <select {...shared}>
          {options.map(([own, text]) => (
            <option key={own} value={own}>
              {text}
            </option>
          ))}
        </select>
      ) : type === 'long' ? (
        <textarea {...shared} rows={2} />
      ) : (
        <input {...shared} type={type as 'text'} inputMode={inputMode} autocapitalize="off" />
      )}
      {problem ? (
        <p id={`${id}-note`} class="problem" role="alert">
          {problem}
        </p>
      ) : (
        hint && <small id={`${id}-note`}>{hint}</small>
      )}
    </div>
  );
}

export function Check({
  checked,
  onChange,
  children,
}: {
  checked: boolean;
  onChange(checked: boolean): void;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <label class="check">
      <input
        type="checkbox"
        checked={checked}
        onChange={(event) => onChange((event.target as HTMLInputElement).checked)}
      />
      <span>{children}</span>
    </label>
  );
}

export function Form({ onSubmit, children }: { onSubmit(): void; children: ComponentChildren }): JSX.Element {
  const submit = (event: Event): void => {
    event.preventDefault();
    onSubmit();
  };
  return (
    <form class="card stack" onSubmit={submit} noValidate>
      {children}
    </form>
  );
}

/** Text that this browser keeps, such as the technician's name. */
export function useRemembered(key: string): [string, (value: string) => void] {
  const [value, setValue] = useState(localStorage.getItem(key) ?? '');
  return [
    value,
    (next) => {
      localStorage.setItem(key, next);
      setValue(next);
    },
  ];
}

export function Tabs<Key extends string>({
  label,
  choices,
  chosen,
  onChoose,
}: {
  label: string;
  choices: readonly Key[];
  chosen: Key;
  onChoose(key: Key): void;
}): JSX.Element {
  return (
    <fieldset class="tabs" aria-label={label}>
      {choices.map((key) => (
        <button key={key} type="button" aria-pressed={key === chosen} onClick={() => onChoose(key)}>
          {key}
        </button>
      ))}
    </fieldset>
  );
}
