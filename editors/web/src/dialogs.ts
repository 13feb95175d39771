// Dialogs and notices. Whatever they are given as a string stays text.

import { element } from "../../vscode/webview/dom";

type Content = Node | string;

export function button(label: string, className: string, onClick: () => void): HTMLButtonElement {
  const made = element("button", className, label);
  made.addEventListener("click", onClick);
  return made;
}

/** In a message, backticks enclose the user's text. */
export function quoting(message: string): Content[] {
  return message.split(/(`+)(.+?)\1(?!`)/).flatMap<Content>((part, at) => [[part], [], [element("code", "", part)]][at % 3] ?? []);
}

/** A modal dialog. Escape, a click beside it and its last button close it without an answer. */
export class Dialog<Answer> {
  readonly content = element("div", "content");
  readonly answer: Promise<Answer | undefined>;
  private readonly box: HTMLDialogElement;
  private readonly buttons: HTMLElement;
  private resolve: (answer: Answer | undefined) => void = () => undefined;

  constructor(title: string, dismissal: string) {
    const dismiss = () => {
      this.close();
    };
    this.buttons = element("div", "buttons", button(dismissal, "", dismiss));
    this.box = element("dialog", "", element("h2", "", title), this.content, this.buttons);
    this.box.ariaLabel = title;
    this.box.addEventListener("click", ({ target }) => {
      if (target === this.box) dismiss();
    });
    this.box.addEventListener("close", dismiss);
    this.answer = new Promise((resolve) => (this.resolve = resolve));
  }

  /** Adds the button that does what the dialog is for. */
  offer(label: string, onClick: () => void): HTMLButtonElement {
    const made = button(label, "primary", onClick);
    this.buttons.prepend(made);
    return made;
  }

  show(...content: Content[]): Promise<Answer | undefined> {
    this.content.append(...content);
    document.body.append(this.box);
    this.box.showModal();
    return this.answer;
  }

  /** For a text that may be longer than the dialog: the keys then scroll it. */
  showText(...content: Content[]): Promise<Answer | undefined> {
    this.content.tabIndex = 0;
    return this.show(...content);
  }

  /** The answer comes at once, so that the next key already goes where it leads. */
  close(answer?: Answer): void {
    this.box.close();
    this.box.remove();
    this.resolve(answer);
  }
}

export async function tell(title: string, text: string): Promise<void> {
  await new Dialog(title, "Close").show(element("p", "", text));
}

export async function confirm(title: string, text: string, deed: string): Promise<boolean> {
  const dialog = new Dialog<boolean>(title, "Cancel");
  const offered = dialog.offer(deed, () => {
    dialog.close(true);
  });
  // Enter must not be what loses the text.
  offered.nextElementSibling?.setAttribute("autofocus", "");
  return (await dialog.show(element("p", "", text))) ?? false;
}

export function prompt(title: string, label: string, value: string, deed: string): Promise<string | undefined> {
  const dialog = new Dialog<string>(title, "Cancel");
  const input = Object.assign(element("input", ""), { value, spellcheck: false, autocapitalize: "off" });
  const accept = dialog.offer(deed, () => {
    if (input.value.trim()) dialog.close(input.value.trim());
  });
  input.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.isComposing) return;
    // The key would go on to press the button that gets the focus back.
    event.preventDefault();
    accept.click();
  });
  const answer = dialog.show(element("label", "", label, input));
  input.setSelectionRange(0, value.replace(/\.[^.]*$/, "").length);
  return answer;
}

export interface Choice<Value> {
  label: Content[];
  note?: string | undefined;
  value: Value;
}

/** A list that is one stop for Tab. The arrows move in it, and a letter goes to the next entry that begins with it. */
export function choose<Value>(title: string, choices: Choice<Value>[]): Promise<Value | undefined> {
  const dialog = new Dialog<Value>(title, "Cancel");
  const entries = choices.map(({ label, note, value }, at) => {
    const entry = button("", "choice", () => {
      dialog.close(value);
    });
    entry.append(...label, note ? element("span", "note", note) : "");
    return Object.assign(entry, { tabIndex: at === 0 ? 0 : -1, autofocus: at === 0 });
  });
  dialog.content.addEventListener("keydown", (event) => {
    const at = entries.findIndex((entry) => entry === document.activeElement);
    const onwards = [...entries.slice(at + 1), ...entries.slice(0, at + 1)];
    const moves = new Map([["ArrowDown", onwards[0]], ["ArrowUp", onwards.at(-2)], ["Home", entries[0]], ["End", entries.at(-1)]]);
    const begins = (entry: HTMLElement) => entry.textContent.slice(0, 1).toLowerCase() === event.key;
    const next = moves.get(event.key) ?? (event.ctrlKey || event.metaKey ? undefined : onwards.find(begins));
    if (!next) return;
    event.preventDefault();
    next.focus();
  });
  return dialog.show(...entries);
}

/** Says something above the editor. It replaces the last notice on that topic, and no text withdraws that. */
export function notice(topic: string, text?: string): void {
  const id = `notice-${topic}`;
  const old = document.getElementById(id);
  if (old?.firstChild?.textContent === text) return;
  old?.remove();
  if (text === undefined) return;
  const dismiss = button("Dismiss", "", () => {
    notice(topic);
  });
  document.getElementById("notices")?.append(Object.assign(element("div", "", element("span", "", text), dismiss), { id }));
}
