import { quote, UserError } from '../../../errors.ts';
import { nameKey } from '../../table/column.ts';
import type { ConversionOptions } from '../conversion.ts';
import { SheetReader } from './sheet.ts';
import type { Sheet, Workbook } from './workbook.ts';

const NAMES_SHOWN = 10;

/** The one that is named, or else the only visible one that holds anything. Nothing if all are empty. */
export async function chooseSheet(
  workbook: Workbook,
  options: ConversionOptions,
): Promise<Sheet | undefined> {
  const { file, sheets } = workbook;
  const wanted = options.sheet === undefined ? undefined : String(options.sheet);
  if (wanted !== undefined) {
    const named =
      sheets.find(({ name }) => name === wanted) ??
      sheets.find(({ name }) => nameKey(name.trim()) === nameKey(wanted.trim()));
    if (named) return named;
    if (!options.isScoring) {
      const message = `${file} has no sheet ${quote(wanted)}. Set source.sheet to one of ${listed(sheets)}.`;
      throw new UserError('missing-sheet', message, { file });
    }
  }

  const visible = await withData(workbook, false);
  if (visible.length === 1) return visible[0];
  const choices = visible.length > 0 ? visible : await withData(workbook, true);
  if (choices.length === 0) return undefined;
  const fix = options.isScoring
    ? `Leave only the sheet to score visible${wanted === undefined ? '' : `, or name it ${quote(wanted)}`}.`
    : 'Name the one to read in source.sheet.';
  const message = `${file} has data in ${visible.length > 0 ? 'several' : 'none but hidden'} sheets: ${listed(choices)}. ${fix}`;
  throw new UserError('ambiguous-sheet', message, { file });
}

async function withData(workbook: Workbook, hidden: boolean): Promise<Sheet[]> {
  const found: Sheet[] = [];
  for (const sheet of workbook.sheets.filter(({ isHidden }) => isHidden === hidden)) {
    for await (const _ of new SheetReader(workbook, sheet).rows()) {
      found.push(sheet);
      break;
    }
  }
  return found;
}

function listed(sheets: Sheet[]): string {
  const names = sheets.slice(0, NAMES_SHOWN).map(({ name }) => quote(name));
  return names.join(', ') + (sheets.length > NAMES_SHOWN ? ', …' : '');
}
