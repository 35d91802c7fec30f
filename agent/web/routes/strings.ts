import { z } from 'zod';
import {
  curvePlotSchema,
  historySchema,
  type StringState,
  siteStateSchema,
  stringStateSchema,
} from '../../../api/schemas/box.ts';
import { HttpError } from '../../../api/server/guards.ts';
import { DONE, type Route, route } from '../../../api/server/route.ts';
import { DAY } from '../../../models/time.ts';
import type { AgentParts } from '../../parts.ts';
import { SPANS } from '../../store/history.ts';
import { rollUp } from '../../upkeep/housekeeping.ts';
import { curvePlot } from '../curve-plot.ts';
import { notStored, stringNamed, timeField } from './parts.ts';

const MOST_POINTS = 10_000;

/** The finest span that gives a chart no more points than a phone has room for. */
function spanFor(duration: number): number {
  return duration <= 8 * DAY ? SPANS.quarterHour : duration <= 200 * DAY ? SPANS.day : SPANS.week;
}

export function stringStates({ site, journal }: Pick<AgentParts, 'site' | 'journal'>): StringState[] {
  return [...site.strings.keys()].map((id) => ({
    id,
    reading: journal.latestVerdict(id, 'reading'),
    curve: journal.latestVerdict(id, 'curve'),
  }));
}

export function stringRoutes(parts: AgentParts): Route[] {
  const { site, keeper, journal, siteState } = parts;
  return [
    route({
      method: 'GET',
      path: '/api/site',
      summary: 'The site, and the state of its devices, store and sync',
      answer: siteStateSchema,
      handle: siteState,
    }),
    route({
      method: 'GET',
      path: '/api/strings',
      summary: "Each string's latest verdicts",
      answer: z.array(stringStateSchema),
      handle: () => stringStates(parts),
    }),
    route({
      method: 'GET',
      path: '/api/history',
      summary: "A string's power against its twin and its neighbours",
      query: z.object({
        string: z.string(),
        from: timeField,
        to: timeField,
        span: z.enum(['quarterHour', 'day', 'week']).optional(),
      }),
      answer: historySchema,
      async handle({ query: { string, from, to, span: name } }) {
        const { id } = stringNamed(site, string);
        const span = name ? SPANS[name] : spanFor(to - from);
        if (!(to > from && (to - from) / span <= MOST_POINTS)) {
          throw new HttpError(
            400,
            'bad_request',
            `Give a "to" after "from", and at most ${MOST_POINTS} spans later.`,
            'to',
          );
        }
        await rollUp(keeper, site);
        return { span, points: keeper.store.history.of(id, from, to, span) };
      },
    }),
    route({
      method: 'GET',
      path: '/api/curves',
      summary: "A string's curves, newest first, each with the twin's",
      query: z.object({
        string: z.string(),
        count: z.coerce.number().int().min(1).max(50).default(10),
        before: timeField.optional(),
      }),
      answer: z.array(curvePlotSchema),
      handle({ query: { string, count, before } }) {
        const { id, twin } = stringNamed(site, string);
        return keeper.store.curvesOf(id, count, before).map((curve) => curvePlot(curve, twin));
      },
    }),
    route({
      method: 'POST',
      path: '/api/recalibrate',
      summary: 'Makes a string learn its healthy offset anew, after a repair',
      body: z.object({ string: z.string() }),
      answer: DONE,
      handle({ body }) {
        const { id } = stringNamed(site, body.string);
        if (!journal.reset(id)) throw notStored(keeper);
        return { done: true as const };
      },
    }),
  ];
}
