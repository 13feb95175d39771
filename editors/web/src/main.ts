// Puts the page together.

import type { State } from "../../vscode/src/protocol";
import { Commands } from "./commands";
import { button, notice } from "./dialogs";
import { Editor, uriOf } from "./editor";
import { Files, type File } from "./files";
import { Panel } from "./panel";
import { connect } from "./server";
import { settings, showHelp } from "./settings";

function part<Kind extends HTMLElement>(id: string, kind: new () => Kind): Kind {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no ${id}`);
  return found;
}

/** The panel's joins once it has loaded. */
const pages = [document];
/** Until the first status, and for good once the server has stopped, the state is not about a file. */
let server: "loading" | "running" | "stopped" = "loading";
let postponed: ReturnType<typeof setTimeout> | undefined;

function showState(state: State | "stopped", message: string): void {
  Object.assign(part("state", HTMLElement), { className: state, textContent: state });
  Object.assign(part("message", HTMLElement), { textContent: message, title: message });
}

const files = new Files({
  onChange: showFiles,
  onUnkept(names) {
    const text = `This browser's storage is full or blocked, so a reload would lose your edits to ${names.join(", ")}. Save to keep them.`;
    notice("storage", names.length > 0 ? text : undefined);
  },
});

const client = connect(
  {
    readFile: (uri) => Promise.resolve(files.all.find(({ name }) => decodeURIComponent(uriOf(name)) === decodeURIComponent(uri))?.text),
    onDiagnostics(params) {
      editor.showDiagnostics(params);
    },
    onStatus(status) {
      if (!editor.isCurrent(status)) return;
      server = "running";
      showState(status.state, status.message);
      clearTimeout(postponed);
      // The server has one thread, and a verdict should not wait behind these answers, which grow with the text.
      const wait = Math.min(80 + editor.view.state.doc.length / 50, 2000);
      if (status.state === "working") postponed = setTimeout(askForResults, wait, false);
      else askForResults(status.idle ?? false);
    },
    onCrash(reason) {
      notice("server", `The prover had to start again: ${reason}. Your text is as you left it.`);
    },
    onEnd(reason) {
      server = "stopped";
      showState("stopped", "");
      notice("server", `The prover cannot run: ${reason ?? "it has ended"}. You can still edit and save. Reload the page to try again.`);
      panel.notice("The prover is not running.");
    },
  },
  Number(settings.timeout),
);

const editor: Editor = new Editor(part("editor", HTMLElement), client, {
  onEdit(text) {
    if (files.active) files.edit(files.active, text);
    panel.noteEdit();
    awaitVerdict();
  },
  onFix() {
    commands.run(() => commands.fix());
  },
});
const panel = new Panel(part("panel", HTMLIFrameElement), editor, editor.select.bind(editor), (content) => {
  pages.push(content);
  applyTheme();
  listenIn(content);
});
const commands = new Commands(files, editor, panel, part("picker", HTMLInputElement));

function askForResults(isIdle: boolean): void {
  editor.decorate();
  if (isIdle) panel.notice(`${editor.name} has no assertion in a comment. Add one, such as // assert |w| >= 1`);
  else panel.refresh();
}

/** The state of an older text must not stand. The server is mostly quicker than this wait, so nothing flickers. */
function awaitVerdict(): void {
  const { doc } = editor.view.state;
  const told = part("message", HTMLElement).firstChild;
  setTimeout(() => {
    const isUntold = doc === editor.view.state.doc && told === part("message", HTMLElement).firstChild;
    if (server === "running" && isUntold) showState("working", "checking");
  }, 100);
}

function showFiles(): void {
  const { active } = files;
  if (!active) {
    files.open(EXAMPLES[0].name, EXAMPLES[0].text, { isExample: true });
    return;
  }
  const tabs = files.all.map((file) => {
    const tab = button(file.name, file.isUnsaved ? "unsaved" : "", () => {
      files.activate(file);
      editor.view.focus();
    });
    return Object.assign(tab, { ariaCurrent: String(file === active) });
  });
  const strip = part("files", HTMLElement);
  strip.replaceChildren(...tabs);
  const tab = tabs[files.all.indexOf(active)];
  if (tab) strip.scrollLeft = tab.offsetLeft + tab.offsetWidth - strip.offsetLeft - strip.clientWidth;
  document.title = `${active.name} – Parikh`;
  if (server === "running" && editor.name !== active.name) showState("working", "checking");
  editor.show(active);
}

function applyTheme(): void {
  for (const own of pages) own.documentElement.style.setProperty("color-scheme", settings.theme);
}

function applySettings(): void {
  applyTheme();
  client.notification("workspace/didChangeConfiguration", { settings: { timeout: Number(settings.timeout) } });
}

const buttons: Record<string, (active: File) => Promise<void> | void> = {
  examples: () => commands.examples(),
  new: () => commands.create(),
  open: () => commands.open(),
  save: commands.save.bind(commands),
  compare: (file) => commands.compare(file),
  share: (file) => commands.share(file),
  help: () => showHelp(part("manual", HTMLTemplateElement), applySettings),
  rename: (file) => commands.rename(file),
  close: (file) => commands.close(file),
  details: editor.showDetails.bind(editor),
  fix: () => commands.fix(),
};
for (const [id, act] of Object.entries(buttons)) {
  part(id, HTMLButtonElement).addEventListener("click", () => {
    commands.run(async () => files.active && act(files.active));
  });
}

/** The keys for files, and dropping files, work in the page and in the panel. */
function listenIn(own: Document): void {
  own.addEventListener("keydown", (event) => {
    const id = event.key === "s" ? "save" : event.key === "o" ? "open" : undefined;
    if (!id || !(event.ctrlKey || event.metaKey) || event.altKey || event.defaultPrevented) return;
    event.preventDefault();
    part(id, HTMLButtonElement).click();
  });
  own.addEventListener("dragover", (event) => {
    if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
  });
  const onDrop = (event: DragEvent) => {
    const dropped = Array.from(event.dataTransfer?.files ?? []);
    if (dropped.length === 0) return;
    // The editor would paste the file into the one that is open.
    event.preventDefault();
    event.stopPropagation();
    void commands.open(dropped);
  };
  own.addEventListener("drop", onDrop, { capture: true });
}

async function arrive(): Promise<void> {
  await commands.openLink();
  showFiles();
  // On a phone, that would bring up the keyboard.
  if (matchMedia("(pointer: fine)").matches) editor.view.focus();
}

applyTheme();
listenIn(document);
window.addEventListener("hashchange", () => void arrive());
void arrive();
