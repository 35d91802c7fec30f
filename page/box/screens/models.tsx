import type { JSX } from 'preact';
import type { ModelsState, SiteState } from '../../../api/schemas/box.ts';
import { LIVE_MS, post, useResource } from '../../common/api-client.ts';
import { ActionProblem, useAction } from '../../common/forms.tsx';
import { Facts, Loaded } from '../../common/loaded.tsx';
import { LastRetraining } from '../../common/retraining.tsx';
import { quantity, titleOf } from '../../common/wording.ts';

const TITLES: Record<string, string> = {
  cnn: 'CNN, for curves',
  mlrfCurve: 'MLRf, for curves',
  mlrfReading: 'MLRf, for readings',
  sdgm: 'SDGM, for readings',
  sdgmBare: 'SDGM, without weather',
};

function Scores({ model: { name, classes, data, fScore } }: { model: ModelsState['models'][number] }): JSX.Element {
  return (
    <section class="card stack">
      <h3>{TITLES[name] ?? name}</h3>
      <Facts
        rows={classes.map((own) => [titleOf(own), quantity(Object.hasOwn(fScore, own) ? fScore[own] : null, '', 3)])}
      />
      <small>{data}</small>
    </section>
  );
}

export function Models({ site }: { site: SiteState }): JSX.Element {
  const resource = useResource<ModelsState>('models', LIVE_MS);
  const action = useAction();
  const ask = (deed: string) => (): Promise<void> => action.run(() => post(`models/${deed}`, {}).then(resource.reload));
  const draw = ({
    id,
    trainedOn,
    models,
    isFixed,
    canRollBack,
    progress,
    lastRetraining,
  }: ModelsState): JSX.Element => (
    <>
      <div class="pair">
        <section class="card stack">
          <h3>In use</h3>
          <Facts
            rows={[
              ['Bundle', id],
              ['Trained on', trainedOn],
            ]}
          />
          {isFixed && <p>The agent was started with --models, so this bundle stays.</p>}
          {canRollBack && (
            <button type="button" class="plain" onClick={ask('rollback')}>
              Go back to the earlier bundle
            </button>
          )}
        </section>
        <section class="card stack">
          <h3>Retraining</h3>
          {progress === null ? (
            <LastRetraining outcome={lastRetraining} clock={site} />
          ) : (
            <>
              <p role="status">{progress}</p>
              <progress
                aria-label="Retraining"
                max={100}
                {...(/\d %/.test(progress) && { value: Number(/(\d+) %/.exec(progress)?.[1]) })}
              />
            </>
          )}
          {!isFixed && progress === null && (
            <button type="button" onClick={ask('retrain')}>
              Retrain now
            </button>
          )}
          <ActionProblem action={action} />
        </section>
      </div>
      <h2>
        F-scores <small>1 is perfect</small>
      </h2>
      <div class="cards">
        {models.map((model) => (
          <Scores key={model.name} model={model} />
        ))}
      </div>
    </>
  );
  return (
    <>
      <h2>Models</h2>
      <Loaded resource={resource}>{draw}</Loaded>
    </>
  );
}
