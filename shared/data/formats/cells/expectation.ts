import type { InputField } from './field.ts';

const DATE_EXAMPLES = { dmy: '31/12/2024', mdy: '12/31/2024', ymd: '24/12/31' };

/** What a value of the field looks like, to follow "which is not". */
export function expectation({ type, reading = {} }: InputField): string {
  const { decimal = '.', unit, dateOrder } = reading;
  switch (type) {
    case 'string':
      return 'text';
    case 'boolean':
      return 'true or false';
    case 'int':
      return 'a whole number that fits the type int (32 bits)';
    case 'long':
      return 'a whole number below 2^53';
    case 'float':
    case 'double':
      return unit === '%' ? `a percentage like 12${decimal}5%` : `a number like 1234${decimal}5`;
    default: {
      const time = type === 'timestamp' ? ' 23:59:00' : '';
      return `a ${type} like 2024-12-31${time}${dateOrder ? ` or ${DATE_EXAMPLES[dateOrder]}${time}` : ''}`;
    }
  }
}
