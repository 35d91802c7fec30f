import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { ReviewGroup, SiteState } from '../../../api/schemas/box.ts';
import type { Label } from '../../../api/schemas/label.ts';
import { post, useResource } from '../../common/api-client.ts';
import { Badge } from '../../common/badge.tsx';
import { ClassPicker } from '../../common/class-picker.tsx';
import { ActionProblem, Field, Form, useAction, useRemembered } from '../../common/forms.tsx';
import { LabelLog } from '../../common/label-log.tsx';
import { Facts, Loaded } from '../../common/loaded.tsx';
import { linkTo } from '../../common/location.ts';
import { clockTime, quantity, share, titleOf, toneOf } from '../../common/wording.ts';

function Group({
  group,
  classes,
  author,
  site,
}: {
  group: ReviewGroup;
  classes: string[];
  author: string;
  site: SiteState;
}): JSX.Element {
  const { string, from, to, samples, verdict, suggestion } = group;
  const proposed = suggestion?.label ?? verdict;
  const [label, setLabel] = useState(classes.includes(proposed) ? proposed : '');
  const [given, setGiven] = useState<Label | null>(null);
  const action = useAction();
  const accept = (): Promise<void> =>
    post<Label>('labels', { action: 'review', author, label, spans: [{ string, kind: 'reading', from, to }] }).then(
      setGiven,
    );
  return (
    <Form onSubmit={() => action.run(accept)}>
      <div class="card-head">
        <h3>
          <a href={linkTo('string', string)}>{string}</a>
        </h3>
        <Badge tone={toneOf(group)} text={titleOf(verdict)} />
      </div>
      <p>{group.why}</p>
      <Facts
        rows={[
          ['From', clockTime(from, site)],
          ['To', clockTime(to, site)],
          ['Voltage', `${share(group.voltageRatio)} of expected`],
          ['Current', `${share(group.currentRatio)} of expected`],
          ['Irradiance', quantity(group.irradiance, 'W/m²')],
          [
            'Your labels suggest',
            suggestion && `${titleOf(suggestion.label)} (${share(Math.min(0.99, suggestion.probability))})`,
          ],
        ]}
      />
      {given ? (
        <LabelLog
          labels={[given]}
          clock={site}
          onUndo={({ id }) => action.run(() => post('labels/undo', { id }).then(() => setGiven(null)))}
        />
      ) : (
        <>
          <ClassPicker classes={classes} value={label} onChange={setLabel} problem={action.problemOf('label')} />
          <button type="submit">Label these {samples} readings</button>
        </>
      )}
      <ActionProblem action={action} fields={['label']} />
    </Form>
  );
}

export function Review({ site }: { site: SiteState }): JSX.Element {
  const [author, setAuthor] = useRemembered('author');
  const [groups, classes] = [useResource<ReviewGroup[]>('review'), useResource<string[]>('classes')];
  return (
    <>
      <h2>Review</h2>
      <div class="stack wide">
        <p>These readings would teach the models most. Label only what you know to be so.</p>
        <Field label="Your name" value={author} onChange={setAuthor} />
        <Loaded resource={groups} waiting="Looking through the readings…">
          {(all) =>
            all.length === 0 ? (
              <p class="empty">There is nothing to review yet.</p>
            ) : (
              <Loaded resource={classes}>
                {(known) => (
                  <div class="cards">
                    {all.map((group) => (
                      <Group
                        key={`${group.string} ${group.from}`}
                        group={group}
                        classes={known}
                        author={author}
                        site={site}
                      />
                    ))}
                  </div>
                )}
              </Loaded>
            )
          }
        </Loaded>
      </div>
    </>
  );
}
