import { strToU8, zipSync } from 'fflate';

type Value = string | number | Date | { xml: string };

const DAYS_FROM_1900_TO_1970 = 25_569;

function cellXml(value: Value, address: string): string {
  if (value === '') return '';
  if (typeof value === 'number') return `<c r="${address}"><v>${value}</v></c>`;
  if (typeof value === 'string') {
    return `<c r="${address}" t="inlineStr"><is><t>${value.replaceAll('&', '&amp;')}</t></is></c>`;
  }
  if (!(value instanceof Date)) return `<c r="${address}" ${value.xml}</c>`;
  return `<c r="${address}" s="1"><v>${(value.getTime() / 86_400_000 + DAYS_FROM_1900_TO_1970).toFixed(10)}</v></c>`;
}

function sheetXml(rows: Value[][]): string {
  const xml = rows.map((values, index) => {
    const cells = values.map((value, column) => cellXml(value, String.fromCharCode(65 + column) + (index + 1)));
    return `<row r="${index + 1}">${cells.join('')}</row>`;
  });
  return `<worksheet><sheetData>${xml.join('')}</sheetData></worksheet>`;
}

/** A small xlsx file. A sheet is rows of up to 26 values, or its own XML. */
export function workbookOf(sheets: Record<string, Value[][] | string>, level: 0 | 6 = 6): Buffer {
  const names = Object.keys(sheets);
  const type = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
  const links = names.map(
    (_, at) => `<Relationship Id="r${at}" Type="${type}/worksheet" Target="worksheets/${at}.xml"/>`,
  );
  const parts = {
    'xl/workbook.xml': `<workbook xmlns:r="${type}"><sheets>${names.map((name, at) => `<sheet name="${name}" sheetId="${at + 1}" r:id="r${at}"/>`).join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${links.join('')}<Relationship Id="s" Type="${type}/styles" Target="styles.xml"/></Relationships>`,
    'xl/styles.xml': '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>',
    ...Object.fromEntries(
      Object.values(sheets).map((rows, at) => [
        `xl/worksheets/${at}.xml`,
        typeof rows === 'string' ? rows : sheetXml(rows),
      ]),
    ),
  };
  const entries = Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)]);
  return Buffer.from(zipSync(Object.fromEntries(entries), { level, mtime: '2026-01-01' }));
}
