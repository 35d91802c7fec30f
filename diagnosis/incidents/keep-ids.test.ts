import { expect, test } from 'vitest';
import { at, finding, minor, ofInverter, plant } from './incidents.fixture.ts';
import { incidentsOf } from './incidents-of.ts';
import { keepIds } from './keep-ids.ts';

/** The incidents of `before` are a, b and so on. */
function rejudged(before, after) {
  const known = incidentsOf(before, plant).map((incident, index) => ({ id: 'abc'[index], ...incident }));
  const { incidents, unmatched } = keepIds(incidentsOf(after, plant), known, () => 'new');
  return { ids: incidents.map(({ id }) => id), unmatched: unmatched.map(({ id }) => id) };
}

const loss = (verdict, from = 0, to = null, changes = {}) =>
  finding('day', verdict, 's1', at(from), to && at(to), changes);
const stop = (string, to = null) => finding('stop', 'outage', string, at(0, 9), to);

test.for([
  ['is found again', loss('underperforming')],
  ['gets a name', loss('short_circuit')],
  ['proves to have started earlier, and to have closed', loss('underperforming', -20, 5)],
])('an incident keeps its id when it %s', ([, now]) => {
  expect(rejudged([loss('underperforming')], [now])).toEqual({ ids: ['a'], unmatched: [] });
});

test.for([
  ['on another string', loss('short_circuit', 0, 9, { strings: ['s2'] })],
  ['at another time', loss('short_circuit', 40)],
  ['of another kind', loss('shading', 0, 9)],
])('a trouble %s gets a new id, and the known one is left over', ([, now]) => {
  expect(rejudged([loss('short_circuit', 0, 9)], [now])).toEqual({ ids: ['new'], unmatched: ['a'] });
});

test('when a group splits, the part that is still open keeps the id', () => {
  const before = [stop('s1'), stop('s2'), stop('s3')];
  expect(rejudged(before, [stop('s1', at(1)), stop('s2', at(1)), stop('s3')]).ids).toEqual(['new', 'a']);
});

test('when two prove to be one, the first keeps its id', () => {
  const [first, second] = [loss('short_circuit', 0, 9), loss('short_circuit', 30)];
  expect(rejudged([first, second], [loss('short_circuit')])).toEqual({ ids: ['a'], unmatched: ['b'] });
});

test('a call-out on top of a minor loss does not take its id', () => {
  const small = loss('underperforming', 0, null, minor(0.01));
  expect(rejudged([small], [small, loss('underperforming', 20)]).ids).toEqual(['a', 'new']);
});

test("one device's incident is not another's, though they serve the same strings", () => {
  const silent = ofInverter('device_offline', at(0), null);
  expect(rejudged([silent], [{ ...silent, device: 'mast' }]).ids).toEqual(['new']);
});
