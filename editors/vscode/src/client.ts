// What Parikh changes in a language client, whichever platform's that is.

import type { BaseLanguageClient, DynamicFeature, InitializeParams, StaticFeature } from "vscode-languageclient";
import { ownSelector } from "./languages";

/** Merely offering these for another tool's file would compete with that tool's own. */
const ownOnly = ["formatting", "rename", "foldingRange", "documentSymbol", "completion", "semanticTokens"].map(
  (name) => `textDocument/${name}`,
);

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- TypeScript asks this of a mixin's base.
export function forParikh<Base extends abstract new (...args: any[]) => BaseLanguageClient>(base: Base): Base {
  abstract class Client extends base {
    override registerFeature(feature: StaticFeature | DynamicFeature<unknown>): void {
      if ("registrationType" in feature && ownOnly.includes(feature.registrationType.method)) {
        const initialize = feature.initialize.bind(feature);
        feature.initialize = (capabilities) => {
          initialize(capabilities, ownSelector);
        };
      }
      super.registerFeature(feature);
    }

    protected override fillInitializeParams(params: InitializeParams): void {
      super.fillInitializeParams(params);
      params.capabilities.experimental = { parikhStatus: true };
    }
  }
  return Client;
}
