// A model's inputs as scoring reads them. None of this is stored, so it holds for models of any release.

import { isVectorField } from '../data/formats/source-field.ts';
import { quoteName, unquoteName } from '../data/sql/quote.ts';
import { findField, nameKey } from '../data/table/column.ts';
import { taskOf } from '../tasks/registry.ts';
import { rulesForImported, rulesForTrained } from './choose-text-rules.ts';
import type { Derivation, DerivedColumn, Model } from './model.ts';
import { type TextUses, usesOfFeatures, usesOfLabel } from './text-uses.ts';

const prepared = new WeakMap<Model, Model>();

/** The model with what its stages show of how each input is to be read. Doing it twice changes nothing. */
export function forScoring(stored: Model): Model {
  const model = prepared.get(stored) ?? prepare(stored);
  prepared.set(stored, model);
  return model;
}

/** The same for a text file, whose header's names lose their padding. */
export function forScoringText(stored: Model): Model {
  const model = forScoring(stored);
  return { ...renamed(model, nameInHeader), label: model.label && renamed(model.label, nameInHeader) };
}

/** Spark's reader keeps the padding of a name, and with it the quotes. */
export function nameInHeader(name: string): string {
  return name
    .replace(/^ +"(.*)"$/, '$1')
    .trim()
    .normalize();
}

function prepare(stored: Model): Model {
  const { provenance, label, target } = stored;
  const isImported = !provenance && !label;
  // Earlier imports took the back quotes around a name for part of it.
  const model = isImported ? renamed(stored, unquoteName) : stored;
  function withRules(inputs: Model['inputs'], usesOf: TextUses): Model['inputs'] {
    return inputs.map((field) => {
      const uses = usesOf.get(nameKey(field.name)) ?? [];
      if (field.type === 'string') {
        const textRules = isImported
          ? rulesForImported(field, uses)
          : rulesForTrained(field, uses, provenance?.sourceOptions ?? {});
        return { ...field, textRules };
      }
      return isImported && (field.type === 'double' || field.type === 'float')
        ? { ...field, keepsNaN: true }
        : field;
    });
  }
  return {
    ...model,
    inputs: withRules(model.inputs, usesOfFeatures(model)),
    label: label && {
      ...label,
      inputs: withRules(label.inputs, usesOfLabel(label, taskOf(target).labelNames(target))),
    },
  };
}

/** Reads inputs by other names, and derives from them the columns that the stages know. */
function renamed<Columns extends Derivation>(columns: Columns, nameOf: (name: string) => string): Columns {
  const aliases: DerivedColumn[] = [];
  const inputs = columns.inputs.map((field) => {
    const name = nameOf(field.name);
    if (isVectorField(field) || !name || name === field.name || findField(columns.inputs, name)) return field;
    aliases.push({ name: field.name, type: field.type, expression: quoteName(name) });
    return { ...field, name };
  });
  return { ...columns, inputs, derive: [...aliases, ...columns.derive] };
}
