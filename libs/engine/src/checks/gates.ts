import { asText, type JsonObject } from '#machine/json';
import { actionsOf, statesOf, transitionsOf } from './written.js';

/** Which decisions lie ahead of each state of an automation, and so where it is settled who is asked. */
export class Gates {
  readonly deciding: Set<string>;
  private readonly ahead = new Map<string, string[]>();
  private readonly ways: JsonObject[];

  constructor(private readonly automation: JsonObject) {
    this.deciding = new Set(
      statesOf(automation)
        .filter(asksForDecision)
        .map(({ name }) => asText(name)),
    );
    this.ways = transitionsOf(automation);
    const sources = new Map<string, string[]>();
    for (const { from_state: from, to_state: to } of this.ways) {
      sources.set(asText(to), [...(sources.get(asText(to)) ?? []), asText(from)]);
    }
    for (const decision of [...this.deciding].sort()) {
      // A set's iterator also visits what is added on the way.
      const before = new Set([decision]);
      for (const state of before) {
        this.ahead.set(state, [...(this.ahead.get(state) ?? []), decision]);
        // One decision is enough to tell two ways apart, so the search ends at the one before.
        sources
          .get(state)
          ?.filter((source) => !this.deciding.has(source))
          .forEach((source) => before.add(source));
      }
    }
  }

  /** The decisions that a run may come to first from this state on, as a text to compare. */
  decisionsFrom(state: string): string {
    return JSON.stringify(this.ahead.get(state) ?? []);
  }

  /** Whether the state is a decision, or has ways out that do not all lead to the same ones. */
  isGate(state: string): boolean {
    const targets = this.exitsOf(state).map(({ to_state: to }) => this.decisionsFrom(asText(to)));
    return this.deciding.has(state) || new Set(targets).size > 1;
  }

  /** All that is written in the gates and on their ways out. */
  get text(): string {
    const gates = statesOf(this.automation).filter(({ name }) => this.isGate(asText(name)));
    return JSON.stringify(gates.map((state) => [state, this.exitsOf(asText(state.name))]));
  }

  private exitsOf(state: string): JsonObject[] {
    return this.ways.filter(({ from_state: from }) => from === state);
  }
}

function asksForDecision({ entry_action }: JsonObject): boolean {
  return actionsOf(entry_action).some(({ type }) => type === 'request_decision');
}
