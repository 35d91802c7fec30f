import { expect, test } from 'vitest';
import { DAY } from '../../models/time.ts';
import { eventsOf } from './news.ts';

const NOW = Date.UTC(2026, 5, 1);
const ago = (days) => new Date(NOW - days * DAY).toISOString();
const OPEN = { severity: 'major', strings: ['s1'], closed: null };

test.for([
  ['a recent one', 1, {}, null, ['opened']],
  ['a recent one that is over', 1, { closed: ago(1) }, null, ['opened', 'closed']],
  ['an open one from newer data than all before', 20, {}, null, ['opened']],
  ['a closed one from that data', 20, { closed: ago(19) }, null, []],
  ['an open one from older data', 40, {}, null, []],
  ['one that was withdrawn untold', 1, { closed: ago(1), withdrawn: true }, null, []],
  ['one that goes on', 0, {}, OPEN, []],
  ['a rise', 0, { severity: 'critical' }, OPEN, ['updated']],
  ['a fall', 0, { severity: 'minor' }, OPEN, []],
  ['a spread', 0, { strings: ['s1', 's2'] }, OPEN, ['updated']],
  ['an old one that was told, and closes', 40, { closed: ago(39) }, OPEN, ['closed']],
  ['one whose closing was told', 1, { closed: ago(0) }, { ...OPEN, closed: ago(1) }, []],
  ['an old one whose repair is undone', 40, {}, { ...OPEN, closed: ago(0) }, ['opened']],
])('%s', ([, age, changes, told, events]) => {
  const incident = { ...OPEN, evidence: { lastSeen: ago(age) }, ...changes };
  expect(eventsOf(incident, told, { now: NOW, judgedUpTo: NOW - 30 * DAY })).toEqual(events);
});
