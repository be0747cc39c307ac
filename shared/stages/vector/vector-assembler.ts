import { defineStage } from '../definition.ts';
import { assemble } from './assemble.ts';
import { assembledTraits, plainBlock } from './blocks.ts';

export const vectorAssembler = defineStage({
  params: ({ z, columnName, columnNames, handleInvalid }) =>
    z.strictObject({ inputCols: columnNames, outputCol: columnName, handleInvalid }),
  links: ({ inputCols, outputCol, handleInvalid }) => [
    {
      reads: inputCols,
      writes: outputCol,
      dropsRows: handleInvalid === 'skip',
      compile(inputs) {
        const blocks = inputs.map((input) => plainBlock(input, handleInvalid));
        const layouts = blocks.map((block) => block.layout);
        return {
          output: assembledTraits(outputCol, layouts),
          inputs: blocks.map((block) => block.input),
          apply(columns, run) {
            const parts = blocks.map((block, at) => block.part(columns[at], run));
            return assemble(parts, run.rows);
          },
        };
      },
    },
  ],
});
