// Stands in for VS Code around the panel.

Object.assign(window, {
  acquireVsCodeApi: () => ({
    postMessage(message: unknown) {
      parent.postMessage(message, location.origin);
    },
  }),
});

// Any site can put this page in a frame, and only the playground may fill it.
window.addEventListener("message", (event) => {
  if (event.origin !== location.origin) event.stopImmediatePropagation();
});
