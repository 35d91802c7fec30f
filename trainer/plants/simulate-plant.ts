import type { Observation } from '../../diagnosis/observation.ts';
import type { Plant } from '../../models/plant-description.ts';
import { checkDesign, type PlantDesign } from './design.ts';
import { type FaultTruth, truthOf } from './fault-truth.ts';
import { momentsOf } from './field.ts';
import { meterOf, type Reading, stationOf } from './instruments.ts';
import { plantOf, siteFileOf } from './paperwork.ts';

export type ReadingObservation = Observation & { sample: Reading };

export interface PlantSimulation {
  plant: Plant;
  siteFile: string;
  /** In time order, with all strings at each time. Every call gives the same. */
  observations(): Generator<ReadingObservation>;
  faults: FaultTruth[];
}

function* observe(design: PlantDesign): Generator<ReadingObservation> {
  const planes = Object.keys(design.planes);
  const stations = planes.map((plane) => stationOf(design, plane));
  const meters = new Map(design.strings.map((layout) => [layout, meterOf(design, layout)]));
  for (const moment of momentsOf(design)) {
    const { weather, isDark, points } = moment;
    const sensed = stations.map((station) => station(moment));
    if (isDark && !design.hasNightRows) continue;
    for (const point of points) {
      const { layout } = point.string;
      const { voltage, current } = (meters.get(layout) as ReturnType<typeof meterOf>)(point, isDark);
      const { irradiance, moduleTemp, ambientTemp, windSpeed } = sensed[planes.indexOf(layout.plane)];
      const sample: Reading = {
        kind: 'reading',
        time: weather.time,
        string: layout.id,
        voltage,
        current,
        irradiance,
        moduleTemp,
        ambientTemp,
        windSpeed,
        label: null,
      };
      const { design: inverter, state } = point.inverter;
      yield inverter.reportsState && voltage !== null ? { sample, inverterState: state } : { sample };
    }
  }
}

/** Taking a fault or another cause of loss out of the design leaves the weather and all noise as they were. */
export function simulatePlant(design: PlantDesign): PlantSimulation {
  checkDesign(design);
  return {
    plant: plantOf(design),
    siteFile: siteFileOf(design),
    observations: () => observe(design),
    faults: design.faults.map((fault) => truthOf(fault, design)),
  };
}
