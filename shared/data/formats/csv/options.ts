import * as z from 'zod';
import { LIMITS } from '../../../limits.ts';

const SEPARATOR_MESSAGE = 'Give one ASCII character that is no letter, digit or quote, such as ";" or "\\t"';

/** YAML leaves `\t` as two characters unless it stands in double quotes. */
const TAB_SPELLINGS = /^(\\t|tab)$/i;

const isSeparator = (text: string) =>
  text.length === 1 && text.charCodeAt(0) < 0x80 && !/[a-z\d"\r\n\0\\]/i.test(text);

/** The `source` keys that give a CSV file's structure. Each is detected where it is left out. */
export const csvOptionsShape = {
  encoding: z.string().min(1).optional(),
  delimiter: z
    .string()
    .overwrite((text) => (TAB_SPELLINGS.test(text) ? '\t' : /^space$/i.test(text) ? ' ' : text))
    .refine(isSeparator, SEPARATOR_MESSAGE)
    .optional(),
  quote: z.enum(['double', 'single', 'none']).optional(),
  /** How a quote is written inside quotes. */
  escape: z.enum(['doubled', 'backslash']).optional(),
  /** Whether the spaces around unquoted values are dropped. */
  trim: z.boolean().optional(),
  /** How many lines stand above the table. */
  skipLines: z.int().min(0).max(10_000).optional(),
  header: z.boolean().optional(),
  columns: z.array(z.string().trim().min(1)).min(1).max(LIMITS.columns).optional(),
};

export type CsvOptions = z.infer<z.ZodObject<typeof csvOptionsShape>>;
