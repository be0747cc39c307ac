import type { InputField } from '../data/formats/cells/field.ts';
import { compileExpression } from '../data/sql/compile.ts';
import { parseExpression } from '../data/sql/parse.ts';
import { referencedColumns } from '../data/sql/references.ts';
import { bareField, type Field, findField, nameKey } from '../data/table/column.ts';
import type { Table } from '../data/table/table.ts';
import type { Derivation, DerivedColumn } from './model.ts';

/** The columns that there are once all have been derived. */
export function derivedFields({ inputs, derive }: Derivation): Field[] {
  return [
    ...new Map([...inputs, ...derive].map((field) => [nameKey(field.name), bareField(field)])).values(),
  ];
}

export function compileDerivation({ inputs, derive }: Derivation): (table: Table) => Table {
  const steps = derive.map(({ name, expression }, index) => {
    const fields = derivedFields({ inputs, derive: derive.slice(0, index) });
    return { name, compiled: compileExpression(parseExpression(expression), fields) };
  });
  return (given) =>
    steps.reduce((table, { name, compiled }) => table.with(name, compiled.evaluate(table)), given);
}

/**
 * A row may give a derived column in place of its inputs. Returns a function that works out, from the names
 * that a row has, what to read and what is left to derive for `wanted`. Raw inputs win where both are there.
 */
export function derivationPlanner(
  { inputs, derive }: Derivation,
  wanted: readonly string[],
): (has: (name: string) => boolean) => Derivation {
  const uses = derive.map(({ expression }) => referencedColumns(parseExpression(expression)).map(nameKey));
  const keys = derive.map(({ name }) => nameKey(name));
  // A name that stands for two things can't be given.
  const mayBeGiven = keys.map(
    (key) => keys.indexOf(key) === keys.lastIndexOf(key) && !findField(inputs, key),
  );

  return (has) => {
    const obtainable = new Map(inputs.map(({ name }) => [nameKey(name), has(name)]));
    const isGiven = derive.map(({ name }, index) => {
      const computable = uses[index].every((key) => obtainable.get(key));
      const given = !computable && mayBeGiven[index] && has(name);
      obtainable.set(keys[index], computable || given);
      return given;
    });

    const needed = new Set(wanted.map(nameKey));
    const given: InputField[] = [];
    const computed: DerivedColumn[] = [];
    for (let index = derive.length - 1; index >= 0; index--) {
      if (!needed.delete(keys[index])) continue;
      if (isGiven[index]) given.unshift({ name: derive[index].name, type: derive[index].type });
      else {
        computed.unshift(derive[index]);
        for (const key of uses[index]) needed.add(key);
      }
    }
    return {
      inputs: [...inputs.filter(({ name }) => needed.has(nameKey(name))), ...given],
      derive: computed,
    };
  };
}
