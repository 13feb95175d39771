//! The salsa pipeline of one file: text, tree, model, saturation, verdicts.
//!
//! Each file has a database of its own, so typing in one cannot disturb another, and closing one frees it all.

use std::sync::{Arc, Mutex};

use parikh_syntax::{FileKind, Parse};

use crate::lower::{Compiled, Recipe, lower};
use crate::model::{Claim, Lowered, Subject};
use crate::solve::{Cache, Saturation, Verdict};
use crate::task::{Runner, Task, lock};

#[salsa::db]
#[derive(Clone)]
pub(crate) struct Database {
    storage: salsa::Storage<Self>,
}

#[salsa::db]
impl salsa::Database for Database {}

impl Database {
    pub(crate) fn new(on_event: Option<Box<dyn Fn(salsa::Event) + Send + Sync>>) -> Self {
        Self { storage: salsa::Storage::new(on_event) }
    }
}

#[salsa::input]
pub(crate) struct File {
    #[returns(copy)]
    pub(crate) kind: FileKind,
    pub(crate) text: Arc<str>,
    pub(crate) runner: Arc<Runner>,
    pub(crate) caches: Arc<Caches>,
}

/// Work on earlier versions that spares some on this one.
#[derive(Default)]
pub(crate) struct Caches {
    parse: Mutex<Option<(Arc<str>, Arc<Parse>)>>,
    summaries: Arc<Cache>,
}

impl Caches {
    /// Parses what differs from the text that was parsed last.
    pub(crate) fn parse(&self, text: &Arc<str>, kind: FileKind) -> Arc<Parse> {
        let mut last = lock(&self.parse);
        let parse = match last.take() {
            Some((old_text, old)) if old_text == *text => old,
            Some((old_text, old)) => Arc::new(parikh_syntax::reparse(&old, &old_text, text, kind)),
            None => Arc::new(parikh_syntax::parse(text, kind)),
        };
        last.insert((text.clone(), parse)).1.clone()
    }
}

#[salsa::interned]
struct Blueprint<'db> {
    recipe: Recipe,
}

/// An assertion, known by its meaning. When it goes, salsa drops its verdict.
#[salsa::tracked]
struct Goal<'db> {
    claim: Claim,
}

#[salsa::tracked(no_eq)]
pub(crate) fn parse(db: &dyn salsa::Database, file: File) -> Arc<Parse> {
    file.caches(db).parse(file.text(db), file.kind(db))
}

#[salsa::tracked(returns(clone))]
fn automaton<'db>(db: &'db dyn salsa::Database, blueprint: Blueprint<'db>) -> Compiled {
    blueprint.recipe(db).compile()
}

#[salsa::tracked(no_eq)]
pub(crate) fn lowered(db: &dyn salsa::Database, file: File) -> Arc<Lowered> {
    Arc::new(lower(parse(db, file), file.text(db), file.kind(db), &|recipe| automaton(db, Blueprint::new(db, recipe))))
}

/// The firewall: if this stays equal, nothing after it runs again.
#[salsa::tracked]
fn subject(db: &dyn salsa::Database, file: File) -> Arc<Subject> {
    lowered(db, file).subject.clone()
}

#[salsa::tracked(no_eq)]
pub(crate) fn saturation(db: &dyn salsa::Database, file: File) -> Arc<Saturation> {
    Arc::new(Saturation::new(subject(db, file).clone(), file.caches(db).summaries.clone(), file.runner(db)))
}

#[salsa::tracked]
fn goals(db: &dyn salsa::Database, file: File) -> Vec<Goal<'_>> {
    lowered(db, file).assertions.iter().map(|assertion| Goal::new(db, assertion.claim.clone())).collect()
}

#[salsa::tracked(returns(clone))]
fn verdict<'db>(db: &'db dyn salsa::Database, file: File, goal: Goal<'db>) -> Task<Verdict> {
    saturation(db, file).verdict(goal.claim(db).clone())
}

/// The task of each assertion, in order.
pub(crate) fn verdicts(db: &dyn salsa::Database, file: File) -> Vec<Task<Verdict>> {
    goals(db, file).iter().map(|&goal| verdict(db, file, goal)).collect()
}
