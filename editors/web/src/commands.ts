// What the buttons do.

import { blocks, element } from "../../vscode/webview/dom";
import { pickAction } from "./actions";
import { choose, confirm, Dialog, notice, prompt, tell, type Choice } from "./dialogs";
import * as disk from "./disk";
import { uriOf, type Editor } from "./editor";
import type { File, Files } from "./files";
import { linked, linkTo } from "./link";
import type { Panel } from "./panel";

const kinds = "The extension says what it holds: .ixg a grammar, .weq equations, .hrs a recursion scheme.";
/** Mail programs and chats break longer links. */
const longLink = 8000;

export function problemOf(error: unknown): string {
  return String((error as { message?: unknown } | undefined)?.message ?? error);
}

/** The first sentence of a file's first comment. */
function summary(text: string): string {
  const comment = /^(?:\/\/.*\n)+|^\/\*[^]*?\*\//.exec(text)?.[0] ?? "";
  return comment.replaceAll(/\/\/|\/\*|\*\/|`/g, "").trim().replaceAll(/\s+/g, " ").replace(/\. .*/, ".");
}

export class Commands {
  constructor(
    private readonly files: Files,
    private readonly editor: Editor,
    private readonly panel: Panel,
    private readonly picker: HTMLInputElement,
  ) {}

  async examples(): Promise<void> {
    const choices = EXAMPLES.map((value) => ({ label: [element("code", "", value.name)], note: summary(value.text), value }));
    const example = await choose("Examples", choices);
    if (!example) return;
    const before = this.files.active;
    const opened = this.files.open(example.name, example.text, { isExample: true });
    if (before?.isExample && before !== opened) this.files.close(before);
    this.editor.view.focus();
  }

  async create(): Promise<void> {
    const name = await prompt("New file", `Its name. ${kinds}`, this.files.freeName("untitled.ixg"), "Create");
    if (name === undefined) return;
    this.files.open(name.includes(".") ? name : `${name}.ixg`, "");
    this.editor.view.focus();
  }

  async open(given?: globalThis.File[]): Promise<void> {
    const problems = [];
    for (const file of given ?? (await disk.pick(this.picker, true))) {
      try {
        const { name, text } = await disk.read(file);
        this.files.open(name, text);
        this.editor.view.focus();
      } catch (error) {
        problems.push(problemOf(error));
      }
    }
    notice("open", problems.join(" ") || undefined);
  }

  /** The link leaves the address, or a reload would open it again beside the user's edits. */
  async openLink(): Promise<void> {
    const { hash, pathname, search } = location;
    try {
      const file = await linked(hash);
      if (!file) return;
      this.files.open(file.name, file.text);
      history.replaceState(null, "", pathname + search);
      notice("link");
    } catch (error) {
      notice("link", problemOf(error));
    }
  }

  save(file: File): void {
    disk.save(file);
    this.files.noteSaved(file);
  }

  async rename(file: File): Promise<void> {
    const name = await prompt("Rename", `The new name. ${kinds}`, file.name, "Rename");
    if (name !== undefined) this.files.rename(file, name);
  }

  async close(file: File): Promise<void> {
    const question = `${file.name} has edits that are not saved. Closing it deletes them.`;
    if (!file.isUnsaved || !file.text || (await confirm("Close without saving?", question, "Delete the edits"))) this.files.close(file);
  }

  async share(file: File): Promise<void> {
    const value = await linkTo(file);
    const dialog = new Dialog("Share", "Close");
    const field = Object.assign(element("input", ""), { value, readOnly: true });
    const outcome = element("p", "note", value.length > longLink ? "It is long, and some programs will cut it. Save the file for those." : "");
    outcome.role = "status";
    dialog.offer("Copy", () => {
      field.select();
      // There is no clipboard on a page that came without encryption.
      Promise.resolve()
        .then(() => navigator.clipboard.writeText(value))
        .then(() => (outcome.textContent = "Copied."))
        .catch(() => (outcome.textContent = "The browser does not let this page copy. The link is selected for you to copy."));
    });
    const closed = dialog.show(element("label", "", `This link holds all of ${file.name}, as it is now.`, field), outcome);
    field.select();
    await closed;
  }

  async compare(own: File): Promise<void> {
    const choices: Choice<disk.Named | "disk">[] = this.files.all
      .filter((file) => file !== own)
      .map((value) => ({ label: [element("code", "", value.name)], value }));
    choices.push({ label: ["A file on this computer…"], value: "disk" });
    for (const value of EXAMPLES.filter(({ name }) => name.endsWith(".ixg") && this.files.freeName(name) === name)) {
      choices.push({ label: [element("code", "", value.name)], note: `Example: ${summary(value.text)}`, value });
    }
    let model = await choose(`Compare the words of ${own.name} with…`, choices);
    if (model === "disk") {
      const [picked] = await disk.pick(this.picker, false);
      model = picked && (await disk.read(picked));
    }
    if (!model) return;
    const [first, second] = [own, model].map(({ name, text }) => ({ uri: uriOf(name), text, label: name }));
    const dialog = new Dialog("Comparison", "Close");
    dialog.content.ariaLive = "polite";
    void dialog.showText(element("p", "note", "Comparing…"));
    const answer = await this.execute("parikh.compare", uriOf(own.name), first, second).catch(problemOf);
    dialog.content.replaceChildren(...blocks(answer));
  }

  async fix(): Promise<void> {
    const { name } = this.editor;
    const command = await pickAction(this.editor);
    this.editor.view.focus();
    if (command?.command === "parikh.showGrammar") {
      const text = await this.execute(command.command, this.editor.uri);
      this.files.open(`${name.replace(/\.[^.]*$/, "")}.solutions.ixg`, text);
    } else if (command) {
      this.panel.focus(command.arguments?.[1] as number);
    }
  }

  /** A failure is told to the user. */
  run(command: () => Promise<void>): void {
    command().catch((error: unknown) => tell("That did not work", problemOf(error)));
  }

  private execute(command: string, ...given: unknown[]): Promise<string> {
    return this.editor.client.request("workspace/executeCommand", { command, arguments: [...given, { show: false }] });
  }
}
