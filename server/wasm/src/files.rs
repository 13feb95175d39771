//! The files beside a document. Only the client can read them, and that takes a while. So a file is
//! missing at first, and its arrival counts as a change.

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard};

use parikh_frontends::Neighbours;
use parikh_lsp::Url;
use serde::Deserialize;

use crate::worker::{self, Channel};

/// Nothing if there is no such file.
type Content = Option<String>;

#[derive(Deserialize)]
struct Reply {
    uri: Url,
    text: Content,
}

thread_local! {
    static FILES: RefCell<HashMap<Url, Content>> = RefCell::default();
}

/// Takes over what the client has read.
pub(crate) fn receive() {
    while let Some(reply) = worker::receive(Channel::File) {
        if let Ok(Reply { uri, text }) = serde_json::from_slice(&reply) {
            FILES.with_borrow_mut(|files| files.insert(uri, text));
        }
    }
}

/// What the file was last known to hold. The client is asked to look again.
fn read(file: &Url) -> Content {
    worker::send(Channel::File, file.as_str());
    FILES.with_borrow(|files| files.get(file).cloned().flatten())
}

pub(crate) struct Folder {
    document: Url,
    asked_for: Mutex<HashMap<Url, Content>>,
}

impl Folder {
    pub(crate) fn of(document: &Url) -> Option<Arc<Self>> {
        let folder = Self { document: document.clone(), asked_for: Mutex::default() };
        (!document.cannot_be_a_base()).then(|| Arc::new(folder))
    }

    fn asked_for(&self) -> MutexGuard<'_, HashMap<Url, Content>> {
        self.asked_for.lock().expect("no panic is survived")
    }
}

impl parikh_lsp::Folder for Folder {
    fn neighbours(self: Arc<Self>) -> Neighbours {
        Arc::new(move |name| {
            let mut file = self.document.clone();
            file.set_fragment(None);
            file.path_segments_mut().ok()?.pop().extend(name.split('/'));
            let content = read(&file);
            self.asked_for().insert(file, content.clone());
            content
        })
    }

    fn has_changed(&self) -> Option<bool> {
        let mut has_changed = None;
        for (file, known) in self.asked_for().iter_mut() {
            let old = std::mem::replace(known, read(file));
            *has_changed.get_or_insert(false) |= old != *known;
        }
        has_changed
    }
}
