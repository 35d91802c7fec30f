// One small made-up file in each format, as rows of cells. Each holds the points of POINTS.
export const POINTS = [
  { voltage: 0, current: 8.125 },
  { voltage: 31.25, current: 7.5 },
  { voltage: 38.4, current: 0 },
];

const withPower = (points = POINTS): number[][] =>
  points.map(({ voltage, current }) => [voltage, current, voltage * current]);
const voltages = POINTS.map(({ voltage }) => voltage);
const currents = POINTS.map(({ current }) => current);

export const FORMATS: Record<string, (string | number)[][]> = {
  PROVA: [
    ['Sample No. ', 7],
    ['Date & Time', '13-06-2026 12:00'],
    ['Vopen (V)', 38.4],
    ['Ishort (A)', '-------'],
    ['V (V)', 'I (A)', 'P (W)'],
    ...withPower(),
  ],
  Solmetric: [
    ['Project File', 'north.pvapx'],
    ['Array Location', 'Row 3'],
    ['Measurement Date', '6/13/2026'],
    ['Measurement Time', '12:00:00 PM'],
    ['', 'MEASUREMENTS', 'MODEL PREDICTIONS'],
    ['Pmax', 234.4, 250],
    ['Voc', 38.4, 39],
    ['Isc', 8.125, 8.5],
    ['SOLSENSOR MEASUREMENTS'],
    ['Irradiance (W/m^2)', 912.5],
    ['Temperature Thermocouple 1 (Deg C)', '=NA()'],
    ['Temperature Thermocouple 2 (Deg C)', 47.5],
    ['MODEL DETAILS'],
    ['Irradiance used in model (W/m^2)', 880],
    ['Cell Temperature used in model (Deg C)', 61],
    ['IV MEASUREMENTS:'],
    ['VOLTS', 'AMPS', 'WATTS'],
    ...withPower(POINTS.slice(1, -1)),
  ],
  'ESL-Solar': [
    ['date', 'time', 'module'],
    ['13.06.2026', '12:00:00', 'stand 4'],
    ['Pmax', 'E0_pyr', '', 'cell_temperature'],
    [234.4, 912.5, '', 31.9],
    ['U_raw[V]', 'I_raw[A]', 'P_raw[A]'],
    ...withPower(),
  ],
  HT: [
    ['VOpc', ...voltages],
    ['IOpc', ...currents],
  ],
  'bare table': [['V', 'I'], ...POINTS.map(({ voltage, current }) => [voltage, current])],
  'IV Swinger': [['Volts', ' Amps', ' Watts', ' Ohms'], ...withPower().map((row) => [...row, 'inf'])],
  lists: [
    ['Date_Time', 'volts_curve', 'amps_curve'],
    ['2026-06-13T12:00:00', `[${voltages.join(', ')}]`, `[${currents.join(', ')}]`],
  ],
};

export const HT_REPORT = [
  ['Fabricante', 'ACME', 'Número de prueba', '11'],
  ['Modelo', 'X-235', 'Fecha y hora', '04-11-2025 17:30'],
  ['Irradiación frontal [W/m²]', '912', 'Marcador 1', 'S2'],
  ['Irradiancia parte trasera Arriba | Abajo [W/m²]', '90 | 80', 'Temperatura [°C]', '47.5'],
  ['Temperatura de celda de referencia [°C]', '50.5'],
  ['Pmax@Nominal [W]', '250', 'Pmax@OPC [W]', '234'],
];

export function csvOf(rows: (string | number)[][], delimiter = ',', mark = '.'): string {
  const text = (cell: string | number): string => {
    if (typeof cell === 'number') return String(cell).replace('.', mark);
    return cell.includes(delimiter) ? `"${cell}"` : cell;
  };
  return rows.map((row) => `${row.map(text).join(delimiter)}\n`).join('');
}
