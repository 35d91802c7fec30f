import { z } from 'zod';
import { modelsStateSchema, type ReviewGroup, reviewGroupSchema } from '../../../api/schemas/box.ts';
import { HttpError } from '../../../api/server/guards.ts';
import { DONE, type Route, route } from '../../../api/server/route.ts';
import type { AgentParts } from '../../parts.ts';

export function learningRoutes({ models, journal, run, siteOptions, signal }: AgentParts): Route[] {
  let review: Promise<ReviewGroup[]> | null = null;
  async function findGroups(): Promise<ReviewGroup[]> {
    journal.flush();
    const { status, lines, messages } = await run(['review', ...siteOptions().slice(0, 2)], { signal });
    if (status !== 'done') throw new HttpError(500, 'no_review', messages);
    return lines.map((line) => JSON.parse(line));
  }
  return [
    route({
      method: 'GET',
      path: '/api/review',
      summary: 'The groups of readings most worth labelling',
      answer: z.array(reviewGroupSchema),
      handle() {
        review ??= findGroups().finally(() => {
          review = null;
        });
        return review;
      },
    }),
    route({
      method: 'GET',
      path: '/api/models',
      summary: 'The bundle in use, its scores, and the state of retraining',
      answer: modelsStateSchema,
      handle() {
        const { id, trainedOn, models: entries } = models.bundle.manifest;
        const listed = Object.entries(entries).map(
          ([
            name,
            {
              classes,
              scores: { data, samples, fScore },
            },
          ]) => ({ name, classes, data, samples, fScore }),
        );
        const { isFixed, canRollBack, progress, lastRetraining } = models;
        return { id, trainedOn, models: listed, isFixed, canRollBack, progress, lastRetraining };
      },
    }),
    route({
      method: 'POST',
      path: '/api/models/retrain',
      summary: 'Starts retraining. The result is used only if it passes every check',
      body: z.object({}),
      answer: DONE,
      handle() {
        void models.retrain();
        return { done: true as const };
      },
    }),
    route({
      method: 'POST',
      path: '/api/models/rollback',
      summary: 'Goes back to the earlier bundle',
      body: z.object({}),
      answer: DONE,
      async handle() {
        await models.rollBack();
        return { done: true as const };
      },
    }),
  ];
}
