import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Field } from './forms.tsx';
import { titleOf } from './wording.ts';

/** No class can have this name. */
const NEW_KIND = '\n';

/** Chooses a known class, or names a new one. */
export function ClassPicker({
  classes,
  value,
  onChange,
  problem,
}: {
  classes: string[];
  value: string;
  onChange(label: string): void;
  problem?: string;
}): JSX.Element {
  const [isNew, setIsNew] = useState(false);
  const choose = (chosen: string): void => {
    setIsNew(chosen === NEW_KIND);
    onChange(chosen === NEW_KIND ? '' : chosen);
  };
  const options = classes.map((name): [string, string] => [name, titleOf(name)]);
  return (
    <>
      <Field
        label="What it is"
        value={isNew ? NEW_KIND : value}
        onChange={choose}
        problem={isNew ? undefined : problem}
        options={[['', 'Choose…'], ...options, [NEW_KIND, 'A new kind of fault…']]}
      />
      {isNew && (
        <Field
          label="Name of the new kind"
          value={value}
          onChange={onChange}
          problem={problem}
          hint="The next models will learn to name it."
        />
      )}
    </>
  );
}
