import { expect, test } from 'vitest';
import { readBundle } from '../../models/bundle/read-bundle.ts';
import { DAY, HOUR, MINUTE, SECOND } from '../../models/time.ts';
import { Calendar } from '../calendar.ts';
import { AROUND_NOON, fieldOf, NOON, observationsOf, on, SHORT, START } from '../verdicts/field.fixture.ts';
import { SampleJudge } from '../verdicts/sample-judge.ts';
import { SpellWatch } from './spell-watch.ts';

const bundle = await readBundle();
const two = fieldOf(2);
const judged = (plant, span, change, judge = new SampleJudge(plant, bundle)) =>
  judge.observe(observationsOf(plant, span, change));

function spellsOf(plant, all, stored) {
  const watch = new SpellWatch(plant, stored);
  watch.note(all);
  return watch.takeChanged();
}

test('a healthy day is one spell for each string, and few of its polls are urgent', async () => {
  const all = await judged(two, { to: DAY, step: 10 * SECOND });
  const [watch, names] = [new SpellWatch(two), new Set()];
  let urgent = 0;
  for (let at = 0; at < all.length; at += 2) {
    watch.note(all.slice(at, at + 2));
    urgent += Number(watch.isUrgent);
    for (const { subject, verdict, started } of watch.takeChanged()) names.add(`${subject} ${verdict} ${started}`);
  }
  expect([...names].map((name) => name.slice(0, 9))).toEqual(['s1 normal', 's2 normal']);
  expect(urgent).toBeLessThanOrEqual(7);
});

test.for([3, 20])('a fault that flickers every %i minutes makes a bounded number of spells', async (minutes) => {
  const faults = [null, SHORT, { voltage: 0, current: 0 }];
  const flicker = (string, elapsed) => (string === 's2' ? faults[Math.floor(elapsed / (minutes * MINUTE)) % 3] : null);
  const spells = spellsOf(two, await judged(two, { to: DAY, step: 30 * SECOND }, flicker));
  expect(spells.length).toBeGreaterThan(10);
  expect(spells.length).toBeLessThan(30);
});

test('no spell crosses a day', async () => {
  const plant = fieldOf(2, { latitude: 0, longitude: 180 });
  const calendar = new Calendar(plant);
  const spells = spellsOf(plant, await judged(plant, AROUND_NOON, on('s2', 0, DAY, SHORT)));
  expect(spells).toHaveLength(4);
  for (const { started, lastSeen } of spells) expect(calendar.dayOf(lastSeen)).toBe(calendar.dayOf(started));
});

test.for([
  [2, true],
  [1, false],
])(
  "a day's spells are the same with and without the days before (%i strings, sensors: %s)",
  async ([count, hasSensors]) => {
    const plant = fieldOf(count);
    const change = (string, elapsed) =>
      on('s1', 3 * DAY, 3 * DAY + NOON, { voltage: 0.88 })(string, elapsed) ??
      on('s1', 3 * DAY + 13 * HOUR, 4 * DAY, SHORT)(string, elapsed);
    const lastDay = { from: 3 * DAY, to: 4 * DAY, step: MINUTE, hasSensors };
    const judge = new SampleJudge(plant, bundle);
    const earlier = await judged(plant, { to: 3 * DAY, hasSensors }, change, judge);
    const after = spellsOf(plant, [...earlier, ...(await judged(plant, lastDay, change, judge))]);
    const alone = spellsOf(plant, await judged(plant, lastDay, change));
    expect(alone.length).toBeGreaterThan(1);
    expect(after.filter(({ started }) => started >= START + 3 * DAY)).toEqual(alone);
  },
);

test("after a restart, today's spells go on growing", async () => {
  const all = await judged(two, AROUND_NOON, on('s2', NOON, DAY, SHORT));
  const stored = JSON.parse(JSON.stringify(spellsOf(two, all.slice(0, 400))));
  const outline = ({ subject, verdict, started, lastSeen, samples }) => [subject, verdict, started, lastSeen, samples];
  const lasting = spellsOf(two, all).filter(({ lastSeen }) => lastSeen > START + 13 * HOUR);
  expect(spellsOf(two, all.slice(400), stored).map(outline)).toEqual(lasting.map(outline));
});

test('a device that keeps failing makes a bounded number of spells, and a new alarm is urgent', () => {
  const watch = new SpellWatch(two);
  for (let time = START; time < START + DAY; time += 10 * SECOND) {
    const status = Math.floor(time / (3 * MINUTE)) % 2 ? 'failing' : 'ok';
    watch.noteDevice('inverter', { status, problem: 'No reply.', alarms: ['blown fuse'] }, time);
  }
  expect(watch.takeChanged().length).toBeLessThan(12);
  const urgency = [['blown fuse'], ['arc']].map((alarms) => {
    watch.noteDevice('inverter', { status: 'ok', problem: null, alarms }, START + DAY - 1);
    return watch.isUrgent;
  });
  expect(urgency).toEqual([false, true]);
});
