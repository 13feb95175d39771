// Finds a native server.

import { execFile } from "node:child_process";
import * as os from "node:os";
import * as path from "node:path";
import { promisify } from "node:util";
import * as vscode from "vscode";
import { pathSetting } from "./platform";

/** The command that starts a native server, if there is one. Throws an error for the user if theirs does not run. */
export async function findBinary(out: string, log: vscode.LogOutputChannel): Promise<string | undefined> {
  // The manifest restricts this setting, so VS Code leaves out an untrusted workspace's value.
  const configured = vscode.workspace.getConfiguration().get<string | null>(pathSetting)?.trim();
  const bundled = path.join(out, `${process.platform}-${process.arch}`, process.platform === "win32" ? "parikh.exe" : "parikh");
  const command = configured ? expand(configured) : bundled;
  const problem = await probe(command);
  if (problem === undefined) return command;
  if (configured) {
    throw new Error(`The Parikh server ${command} ${problem}. Correct ${pathSetting}, or clear it to use the bundled server.`);
  }
  log.info(`The native server ${command} ${problem}.`);
  return undefined;
}

function expand(configured: string): string {
  if (/^~[/\\]/.test(configured)) return path.join(os.homedir(), configured.slice(2));
  if (path.isAbsolute(configured) || path.basename(configured) === configured) return configured;
  // Even the user's own setting must not reach a file that an untrusted folder supplies.
  const folder = vscode.workspace.isTrusted ? vscode.workspace.workspaceFolders?.[0] : undefined;
  if (!folder) {
    throw new Error(`A relative ${pathSetting} needs a trusted folder. Trust the folder, or give an absolute path.`);
  }
  return path.resolve(folder.uri.fsPath, configured);
}

async function probe(command: string): Promise<string | undefined> {
  try {
    const { stdout } = await promisify(execFile)(command, ["--version"], { cwd: os.homedir(), timeout: 30_000 });
    return stdout.startsWith("parikh ") ? undefined : "is some other program";
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "ENOENT") return "was not found";
    return code === "EACCES" ? "is not executable" : "does not run on this machine";
  }
}
