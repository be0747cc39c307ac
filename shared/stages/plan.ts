// Gives a lineage's nodes their types and operations.
import { UserError } from '../errors.ts';
import { unknownColumn } from '../suggest.ts';
import { type ColumnInfo, inputInfo } from './column-info.ts';
import type { Operation } from './definition.ts';
import type { LinkNode, Node } from './lineage.ts';
import type { StageType } from './stage.ts';

export interface Step {
  stage: number;
  inputs: ColumnInfo[];
  output?: ColumnInfo;
  apply: Operation['apply'];
  /** Runs whether or not its output is wanted. */
  always?: boolean;
}

export class Plan {
  readonly steps: Step[] = [];
  private readonly infos = new Map<Node, ColumnInfo | undefined>();

  /** Compiles the nodes, which must each come after their inputs. */
  add(nodes: readonly Node[]): void {
    for (const node of nodes) {
      if ('link' in node && !this.infos.has(node)) inStage(node, () => this.compile(node));
    }
  }

  info(node: Node): ColumnInfo {
    const known = this.infos.get(node);
    if (known) return known;
    if ('link' in node) throw new Error(`${node.type} has not been compiled`);
    if (!node.field) throw unknownColumn(node.name, node.inView?.() ?? []);
    const info = inputInfo(node.field);
    this.infos.set(node, info);
    return info;
  }

  private compile(node: LinkNode): void {
    const read = node.inputs.map((input) => this.info(input));
    const { output: traits, inputs = read, apply } = node.link.compile(read);
    const output = traits && { ...traits, name: node.name };
    this.infos.set(node, output);
    this.steps.push({ stage: node.stage, inputs, output, apply, always: node.link.dropsRows });
  }
}

/** Says in a UserError which stage it is about. */
export function inStage<Result>(
  { type, stage }: { type: StageType; stage: number },
  work: () => Result,
): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    throw new UserError(error.code, `${type} (stage ${stage + 1}): ${error.message}`, error.location);
  }
}
