import type { Verdict } from '../../diagnosis/verdict.ts';
import type { Curve, IvPoint } from '../../firmware-bridge/samples.ts';
import type { Bundle } from '../../models/bundle/read-bundle.ts';
import { isHardwareFault, NORMAL } from '../../models/classes.ts';
import { interpolate } from '../../models/numeric.ts';
import { Random } from '../../trainer/random.ts';
import { COMPOSED_CLASSES, COMPOSED_SERIES, composeString, siteOfSeries } from './composed-strings.ts';
import { type DataSet, type Tally, tally, verdictsOf } from './data-set.ts';

/** In W/m². */
const BRIGHT = 400;

/** The deepest dip in current below the curve's concave outline. A step makes one; a healthy curve has only noise. */
function deepestDip(points: IvPoint[]): number {
  const outline: IvPoint[] = [];
  const sags = (a: IvPoint, b: IvPoint, c: IvPoint): boolean =>
    (b.voltage - a.voltage) * (c.current - a.current) >= (b.current - a.current) * (c.voltage - a.voltage);
  for (const point of points) {
    while (outline.length > 1 && sags(outline[outline.length - 2], outline[outline.length - 1], point)) outline.pop();
    outline.push(point);
  }
  const [voltages, currents] = [outline.map((point) => point.voltage), outline.map((point) => point.current)];
  return Math.max(...points.map(({ voltage, current }) => interpolate(voltages, currents, voltage) - current));
}

/**
 * These data sets carry no labels, so "healthy" is a rule that no model has a part in: Isc within 10 % of what the
 * sensor implies, no dip over 1.5 % of Isc up to 90 % of Voc, and under 3 % of Isc lost by 60 % of Voc.
 */
function looksHealthy({ points }: Curve, { measured: { voc, isc }, expected }: Verdict): boolean {
  if (!voc || !isc || !expected || Math.abs(isc / expected.isc - 1) > 0.1) return false;
  const sorted = points.filter(({ voltage }) => voltage <= 0.9 * voc).sort((a, b) => a.voltage - b.voltage);
  const plateau = sorted.filter(({ voltage }) => voltage <= 0.6 * voc);
  return deepestDip(sorted) < 0.015 * isc && plateau.every(({ current }) => current > 0.97 * isc);
}

/** Those of 400 W/m² or more, in time order. */
export async function healthyCurves(dataSet: DataSet, bundle: Bundle): Promise<Curve[]> {
  const verdicts = await verdictsOf(dataSet, bundle);
  return (dataSet.samples as Curve[]).filter(
    (curve, index) => (curve.irradiance ?? 0) >= BRIGHT && looksHealthy(curve, verdicts[index]),
  );
}

export interface CurveScores {
  blamedOnHardware: Tally;
  /** At 400 W/m² or more, as are all below. */
  brightBlamedOnHardware: Tally;
  brightNormal: Tally;
  healthyNormal: Tally;
  /** For each class, one string from each healthy curve. */
  composedRight: Record<string, Tally>;
}

/** Scores a bundle on the curves of one module. */
export async function scoreCurves(dataSet: DataSet, bundle: Bundle): Promise<CurveScores> {
  const verdicts = await verdictsOf(dataSet, bundle);
  const all = verdicts.map((verdict, index) => ({ ...verdict, curve: dataSet.samples[index] as Curve }));
  const bright = all.filter(({ irradiance }) => (irradiance ?? 0) >= BRIGHT);
  const healthy = bright.filter((verdict) => looksHealthy(verdict.curve, verdict));

  const site = siteOfSeries(dataSet.site, COMPOSED_SERIES);
  const random = new Random(1);
  const composedRight: Record<string, Tally> = {};
  for (const label of COMPOSED_CLASSES) {
    const samples = healthy.map(({ curve }) => composeString(curve, label, random));
    composedRight[label] = tally(await verdictsOf({ site, samples }, bundle), ({ verdict }) => verdict === label);
  }
  return {
    blamedOnHardware: tally(all, ({ verdict }) => isHardwareFault(verdict)),
    brightBlamedOnHardware: tally(bright, ({ verdict }) => isHardwareFault(verdict)),
    brightNormal: tally(bright, ({ verdict }) => verdict === NORMAL),
    healthyNormal: tally(healthy, ({ verdict }) => verdict === NORMAL),
    composedRight,
  };
}
