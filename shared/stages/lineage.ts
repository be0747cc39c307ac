// Which column comes from which, by names alone.
import { type Field, nameKey } from '../data/table/column.ts';
import type { Link } from './definition.ts';
import { stageOf } from './registry.ts';
import type { CheckedStage, StageType } from './stage.ts';

export interface InputNode {
  name: string;
  /** Absent if there is no such column, which matters only if something needs it. */
  field?: Field;
  /** Without a field: the names that there were in its place. */
  inView?: () => string[];
}

export interface LinkNode {
  name: string;
  link: Link;
  inputs: Node[];
  stage: number;
  type: StageType;
}

export type Node = InputNode | LinkNode;

export interface LineageOptions {
  /** For scoring: a WHERE is ignored, and `handleInvalid: skip` counts as not given. */
  everyRow?: boolean;
}

export class Lineage {
  /** Each after its inputs. */
  readonly nodes: Node[] = [];
  /** The nodes of each stage. */
  readonly stages: LinkNode[][] = [];
  private scope = new Map<string, Node>();

  constructor(
    fields: readonly Field[],
    stages: readonly CheckedStage[] = [],
    private readonly options: LineageOptions = {},
  ) {
    for (const field of fields) this.scope.set(nameKey(field.name), this.record({ name: field.name, field }));
    for (const stage of stages) this.add(stage);
  }

  /** The columns after the stages so far. */
  get visible(): Node[] {
    return [...this.scope.values()];
  }

  has(name: string): boolean {
    return this.scope.has(nameKey(name));
  }

  find(name: string): Node {
    const { scope } = this;
    const { size } = scope;
    // A scope only grows, until a selection replaces it.
    const inView = () => Array.from(scope.values(), (node) => node.name).slice(0, size);
    return scope.get(nameKey(name)) ?? this.record({ name, inView });
  }

  add({ type, params, state }: CheckedStage): LinkNode[] {
    const { everyRow } = this.options;
    const definition = stageOf(type);
    const skips = 'handleInvalid' in params && params.handleInvalid === 'skip';
    const nodes = definition
      .links(everyRow && skips ? { ...params, handleInvalid: undefined } : params, state)
      .filter((link) => link.writes !== undefined || !everyRow)
      .map((link) => {
        const inputs = link.reads.map((name) => this.find(name));
        return this.record({ name: link.writes ?? '', link, inputs, stage: this.stages.length, type });
      });
    const selection = definition.selection?.(params);
    const earlier = selection ? [...this.scope.keys()] : [];
    for (const node of nodes) if (node.link.writes !== undefined) this.scope.set(nameKey(node.name), node);
    if (selection) {
      const keys = selection.flatMap((name) => (name === null ? earlier : nameKey(name)));
      this.scope = new Map(keys.map((key) => [key, this.find(key)]));
    }
    this.stages.push(nodes);
    return nodes;
  }

  /** The nodes that drop rows before the given stage. */
  filters(before = this.stages.length): LinkNode[] {
    return this.stages.slice(0, before).flatMap((nodes) => nodes.filter((node) => node.link.dropsRows));
  }

  /** The given nodes and all that they come from, each after its inputs. */
  behind(wanted: readonly Node[]): Node[] {
    const needed = new Set(wanted);
    for (const node of needed) if ('link' in node) for (const input of node.inputs) needed.add(input);
    return this.nodes.filter((node) => needed.has(node));
  }

  private record<Recorded extends Node>(node: Recorded): Recorded {
    this.nodes.push(node);
    return node;
  }
}
