//! A file that changes.

use std::sync::Arc;

use parikh_frontends::{Context, Diagnostic, Notation, Source};
use parikh_prover::{Runner, Scheduler};
use salsa::Setter;

use crate::db::{self, Database, File};
use crate::version::{Asked, Version};
use crate::{DEFAULT_DEGREE, Limits, Snapshot, explain, suspects};

/// An open file. Dropping it stops its work and frees its results.
pub struct Document {
    db: Database,
    file: File,
    notify: Arc<dyn Fn() + Send + Sync>,
    degree: usize,
    snapshot: Option<Snapshot>,
    /// The one before. Salsa lets go of its parts at the next write, and would then free them on
    /// the thread that the user waits for.
    replaced: Option<Snapshot>,
}

impl Document {
    /// Opens a file. `notify` is called, from any thread, whenever a result comes in. The
    /// neighbours are asked for anew whenever the text is set.
    pub fn new(
        context: Context,
        notation: &'static Notation,
        text: &str,
        limits: Limits,
        notify: impl Fn() + Send + Sync + 'static,
    ) -> Self {
        Self::with(Database::new(None), context, notation, text, limits, Arc::new(notify))
    }

    fn with(
        db: Database,
        context: Context,
        notation: &'static Notation,
        text: &str,
        limits: Limits,
        notify: Arc<dyn Fn() + Send + Sync>,
    ) -> Self {
        let file = File::new(
            &db,
            notation,
            text.into(),
            context,
            Runner::new(Scheduler::shared(None), limits, notify.clone()),
            Arc::default(),
        );
        let (degree, snapshot, replaced) = (DEFAULT_DEGREE, None, None);
        let mut document = Self { db, file, notify, degree, snapshot, replaced };
        document.refresh();
        document
    }

    /// Replaces the text. Work that the new text still needs goes on, and the rest stops.
    pub fn set_text(&mut self, text: &str) {
        self.file.set_text(&mut self.db).to(text.into());
        self.refresh();
    }

    /// The syntax errors of a text that is about to be set. After a small edit this is much quicker
    /// than setting it.
    pub fn syntax_errors(&self, text: &str) -> Vec<Diagnostic> {
        let last_tree = &self.file.caches(&self.db).last_tree;
        (self.file.notation(&self.db).syntax_errors)(&Source::new(&text.into(), last_tree))
    }

    /// Changes the limits, and starts all work anew.
    pub fn set_limits(&mut self, limits: Limits) {
        self.file.set_runner(&mut self.db).to(Runner::new(
            Scheduler::shared(None),
            limits,
            self.notify.clone(),
        ));
        self.refresh();
    }

    /// Sets the degree up to which polynomial equations are looked for. A new one starts all work
    /// anew, so that none goes on for the old one.
    pub fn set_degree(&mut self, degree: usize) {
        if std::mem::replace(&mut self.degree, degree) != degree {
            self.set_limits(self.file.runner(&self.db).limits());
        }
    }

    /// The current version.
    pub fn snapshot(&self) -> Snapshot {
        self.snapshot.clone().expect("a document has a snapshot from the start")
    }

    fn refresh(&mut self) {
        let (db, file) = (&self.db, self.file);
        file.runner(db).note_edit();
        if let Some(replaced) = self.replaced.take() {
            file.runner(db).discard(replaced);
        }
        let version = Arc::new(Version {
            text: file.text(db).clone(),
            notation: file.notation(db),
            context: file.context(db).clone(),
            lowered: db::lowered(db, file).clone(),
        });
        let (saturation, translated) = (db::saturation(db, file), db::translated(db, file));
        let (verdicts, runner) = (db::verdicts(db, file), file.runner(db));
        let (mut suspects, mut proofs) = (Vec::new(), Vec::new());
        for (at, verdict) in verdicts.iter().enumerate() {
            let asked = Asked {
                version: version.clone(),
                at,
                verdict: verdict.clone(),
                summary: saturation.summary().clone(),
                translated: translated.clone(),
                premise: None,
            };
            proofs.push(explain::task(asked.clone(), runner));
            suspects.push(suspects::task(asked, runner));
        }
        let new = Snapshot {
            text: version.text.clone(),
            notation: version.notation,
            lowered: version.lowered.clone(),
            saturation: saturation.clone(),
            translated: translated.clone(),
            verdicts,
            suspects,
            proofs,
            memory: Arc::new(self.snapshot.as_ref().map(Snapshot::remembered).unwrap_or_default()),
            limits: file.runner(db).limits(),
            degree: self.degree,
            counted: None,
        };
        // Salsa drops what it has replaced only at the next write, which is too late to stop it.
        if let Some(old) = &self.snapshot {
            old.cancel(Some(&new));
        }
        self.replaced = self.snapshot.replace(new);
    }
}

impl Drop for Document {
    fn drop(&mut self) {
        self.snapshot.iter().for_each(|snapshot| snapshot.cancel(None));
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use super::*;

    const GRAMMAR: &str = "S -> a S b | ε // note\ncounter c = positions x where a(x)\n\
                           assert |w|_a = |w|_b\nassert c(w) = 1\n";

    /// The queries that an edit runs, by salsa's events.
    fn queries_after(edited: &str) -> Vec<String> {
        let log = Arc::new(Mutex::new(Vec::new()));
        let events = log.clone();
        let db = Database::new(Some(Box::new(move |event| {
            if let salsa::EventKind::WillExecute { database_key } = event.kind {
                events.lock().unwrap().push(database_key.ingredient_index());
            }
        })));
        let mut document = Document::with(
            db,
            Context::default(),
            Notation::own(parikh_syntax::Topic::Grammar),
            GRAMMAR,
            Limits::default(),
            Arc::new(|| {}),
        );
        document.snapshot().settle(None);
        log.lock().unwrap().clear();
        let before = document.snapshot().saturation;
        document.set_text(edited);
        let names: Vec<String> = log
            .lock()
            .unwrap()
            .iter()
            .map(|&query| salsa::Database::ingredient_debug_name(&document.db, query).into())
            .collect();
        assert_eq!(
            names.contains(&"saturation".into()),
            !Arc::ptr_eq(&before, &document.snapshot().saturation)
        );
        names
            .into_iter()
            .filter(|name| ["saturation", "verdict", "automaton"].contains(&name.as_str()))
            .collect()
    }

    #[test]
    fn comments_layout_and_names_run_nothing_again() {
        for (old, new) in [
            ("note", "another note"),
            ("a S b | ε", "aSb\n  | ε"),
            ("S", "T"),
            ("|w|_a = ", "|w|_{a}  ==  "),
        ] {
            assert_eq!(queries_after(&GRAMMAR.replace(old, new)), [""; 0], "{new}");
        }
    }

    #[test]
    fn an_edited_assertion_runs_its_own_verdict_only() {
        assert_eq!(queries_after(&GRAMMAR.replace("= 1", "= 2")), ["verdict"]);
        assert_eq!(queries_after(&GRAMMAR.replace("= 1", "=")), [""; 0]);
        assert_eq!(queries_after(&GRAMMAR.replace("a(x)", "b(x)")), ["automaton", "verdict"]);
    }

    #[test]
    fn an_edited_rule_saturates_again() {
        assert_eq!(
            queries_after(&GRAMMAR.replace("a S b", "a a S b")),
            ["saturation", "verdict", "verdict"]
        );
    }
}
