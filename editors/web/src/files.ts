// The user's files, kept in the browser's storage. Each has a key of its own, so that two windows
// never write over each other's other files, and each window follows what the others write.

export interface File {
  readonly key: string;
  name: string;
  /** With `\n` for each line end. */
  text: string;
  /** The line end that it came with, and is saved with. */
  lineEnd: string;
  /** Whether it has edits that only the browser has. */
  isUnsaved: boolean;
  /** An example that was not edited gives way to the next. */
  isExample: boolean;
}

export interface Listener {
  /** The list, the active file or a name has changed, or another window has changed a text. */
  onChange(): void;
  /** The names of the files that the storage has no room for. */
  onUnkept(names: string[]): void;
}

/** Other sites may share the origin, and with it the storage. */
const prefix = "parikh.file.";
const activeKey = "parikh.active";
const longestName = 120;

/** A browser may refuse all access to its storage. */
export function stored(key: string, storage: "localStorage" | "sessionStorage" = "localStorage"): string | undefined {
  try {
    return window[storage].getItem(key) ?? undefined;
  } catch {
    return undefined;
  }
}

/** Tells whether that has worked. No value removes the key. */
export function store(key: string, value?: string, storage: "localStorage" | "sessionStorage" = "localStorage"): boolean {
  try {
    if (value === undefined) window[storage].removeItem(key);
    else window[storage].setItem(key, value);
    return true;
  } catch {
    return false;
  }
}

function storedKeys(): string[] {
  try {
    return Object.keys(localStorage).filter((key) => key.startsWith(prefix));
  } catch {
    return [];
  }
}

/** What this window has last read or written under each key. */
const seen = new Map<string, string | undefined>();

function newKey(rank: number): string {
  return `${prefix}${Date.now()}.${String(rank).padStart(4, "0")}.${crypto.getRandomValues(new Uint32Array(1)).join()}`;
}

function load(key: string): File | undefined {
  seen.set(key, stored(key));
  try {
    const { name, text, lineEnd = "\n", isUnsaved = true, isExample = false } = JSON.parse(seen.get(key) ?? "") as Partial<File>;
    return typeof name === "string" && typeof text === "string" ? { key, name, text, lineEnd, isUnsaved, isExample } : undefined;
  } catch {
    return undefined;
  }
}

export class Files {
  /** From the oldest. */
  readonly all = storedKeys()
    .sort()
    .flatMap((key) => load(key) ?? []);
  private chosen = stored(activeKey, "sessionStorage") ?? stored(activeKey);
  private readonly unkept = new Set<File>();

  constructor(private readonly listener: Listener) {
    window.addEventListener("storage", ({ key }) => {
      if (key?.startsWith(prefix)) this.follow(key);
    });
    window.addEventListener("beforeunload", (event) => {
      if ([...this.unkept].some((file) => file.isUnsaved)) event.preventDefault();
    });
  }

  get active(): File | undefined {
    return this.all.find((file) => file.key === this.chosen) ?? this.all.at(-1);
  }

  activate(file: File): void {
    this.chosen = file.key;
    store(activeKey, file.key);
    store(activeKey, file.key, "sessionStorage");
    this.listener.onChange();
  }

  /** Never replaces a file. One that has this name and this text already is not opened twice. */
  open(name: string, original: string, traits: Partial<Pick<File, "isUnsaved" | "isExample">> = {}): File {
    const text = original.replaceAll(/\r\n?/g, "\n");
    // An earlier copy may have had to take a number.
    const unnumbered = (own: string) => own.replace(/-\d+(?=(\.[^.]*)?$)/, "");
    const isTwin = (file: File) => text !== "" && file.text === text && [file.name, unnumbered(file.name)].includes(name);
    let file = this.all.find(isTwin);
    if (!file) {
      const lineEnd = /\r\n?|\n/.exec(original)?.[0] ?? "\n";
      file = { key: newKey(this.all.length), name: this.freeName(name), text, lineEnd, isUnsaved: false, isExample: false, ...traits };
      this.all.push(file);
      this.keep(file);
    }
    this.activate(file);
    return file;
  }

  edit(file: File, text: string): void {
    const wasUnsaved = file.isUnsaved;
    Object.assign(file, { text, isUnsaved: true, isExample: false });
    this.keep(file);
    if (!wasUnsaved) this.listener.onChange();
  }

  rename(file: File, name: string): void {
    Object.assign(file, { name: this.freeName(name, file), isExample: false });
    this.keep(file);
    this.listener.onChange();
  }

  noteSaved(file: File): void {
    file.isUnsaved = false;
    this.keep(file);
    this.listener.onChange();
  }

  close(file: File): void {
    if (!this.all.includes(file)) return;
    this.all.splice(this.all.indexOf(file), 1);
    this.rescue(file);
    store(file.key);
    // There may be room for the others now.
    this.unkept.delete(file);
    for (const other of [...this.unkept]) this.keep(other);
    this.tellUnkept();
    this.listener.onChange();
  }

  /** A name that any system takes, and that no other file has. It keeps its extension. */
  freeName(wanted: string, own?: File): string {
    const plain = wanted.replaceAll(/[\p{Cc}\p{Cs}\p{Bidi_Control}/\\]/gu, "_").trim();
    const [, stem = "", extension = ""] = /^(.*?)(\.grammar\.json|\.[^.]{1,12})?$/su.exec(plain) ?? [];
    const short = Array.from(stem).slice(0, longestName).join("") || "untitled";
    for (let number = 1; ; number++) {
      const numbered = plain === "grammar.json" ? `${number}.${plain}` : `${short}-${number}${extension}`;
      const name = number === 1 ? short + extension : numbered;
      if (this.all.every((file) => file === own || file.name !== name)) return name;
    }
  }

  private keep(file: File): void {
    this.rescue(file);
    const { key, ...rest } = file;
    const [value, wasKept] = [JSON.stringify(rest), !this.unkept.has(file)];
    const isKept = store(key, value);
    if (isKept) seen.set(key, value);
    this.unkept[isKept ? "delete" : "add"](file);
    if (isKept !== wasKept) this.tellUnkept();
  }

  /** A window that the browser had put to sleep has missed what the others wrote. That becomes a file of its own. */
  private rescue({ key, text }: File): void {
    const theirs = stored(key) === seen.get(key) ? undefined : load(key);
    if (!theirs || theirs.text === text) return;
    const copy = { ...theirs, key: newKey(this.all.length), name: this.freeName(theirs.name) };
    this.chosen = this.active?.key;
    this.all.push(copy);
    this.keep(copy);
    queueMicrotask(this.listener.onChange.bind(this.listener));
  }

  private tellUnkept(): void {
    this.listener.onUnkept([...this.unkept].map((file) => file.name));
  }

  /** Takes over what another window has done. The active file stays even if it was closed there, and an edit stores it again. */
  private follow(key: string): void {
    const own = this.all.find((file) => file.key === key);
    if (own && this.unkept.has(own)) return;
    const theirs = load(key);
    this.chosen = this.active?.key;
    if (own && !theirs && own === this.active) return;
    if (own && theirs) Object.assign(own, theirs);
    else if (theirs) this.all.push(theirs);
    else if (own) this.all.splice(this.all.indexOf(own), 1);
    this.listener.onChange();
  }
}
