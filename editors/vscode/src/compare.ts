// Compares the active grammar with another file, or with its last commit.

import * as vscode from "vscode";
import { fileName } from "./languages";
import type { Platform } from "./platform";
import type { Server } from "./server";

/** A text for the server, and where it is from. */
interface Given {
  uri: string;
  text: string;
  languageId: string;
  label: string;
}

type Pick = (own: vscode.TextDocument) => Promise<Given | undefined>;

const scheme = "parikh-comparison";

function given(document: vscode.TextDocument): Given {
  return { uri: document.uri.toString(), text: document.getText(), languageId: document.languageId, label: fileName(document) };
}

export const anotherFile: Pick = async (own) => {
  const defaultUri = own.isUntitled ? undefined : vscode.Uri.joinPath(own.uri, "..");
  const picked = await vscode.window.showOpenDialog({ defaultUri, openLabel: "Compare", title: "The model" });
  return picked?.[0] && given(await vscode.workspace.openTextDocument(picked[0]));
};

export function lastCommit(platform: Platform): Pick {
  return async (own) => {
    if (own.isUntitled) throw new Error("This document has no file, and so no commit.");
    return { ...given(own), text: await platform.committed(own.uri), label: "its last commit" };
  };
}

/** Shows each answer as a read-only document, which needs no file. */
export class Comparisons {
  private readonly answers: string[] = [];

  constructor(
    context: vscode.ExtensionContext,
    private readonly server: Server,
  ) {
    const provideTextDocumentContent = (uri: vscode.Uri) => this.answers[Number(uri.query)];
    context.subscriptions.push(vscode.workspace.registerTextDocumentContentProvider(scheme, { provideTextDocumentContent }));
  }

  async compare(pick: Pick): Promise<void> {
    const document = vscode.window.activeTextEditor?.document;
    try {
      if (!document) throw new Error("Open a grammar first.");
      const model = await pick(document);
      if (!model) return;
      if (!this.server.wanted || this.server.stopped) await this.server.restart();
      const own = given(document);
      const answer = await vscode.window.withProgress({ location: vscode.ProgressLocation.Window, title: "Comparing" }, () =>
        vscode.commands.executeCommand<string | undefined>("parikh.compare", own.uri, own, model, { show: false }),
      );
      if (!answer) return;
      const path = `/${own.label.replace(/\.[^.]*$/, "")}.comparison.txt`;
      await vscode.window.showTextDocument(vscode.Uri.from({ scheme, path, query: String(this.answers.push(answer) - 1) }));
    } catch (error) {
      const problem = error instanceof Error ? error.message : String(error);
      // A notification would turn `[text](command:…)` in a name into a link.
      void vscode.window.showErrorMessage(problem.replaceAll("](", "] ("));
    }
  }
}
