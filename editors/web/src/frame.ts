// VS Code's panel, in a frame of the page.

import "./frameHost";
import "../../vscode/webview/main";
