//! The salsa pipeline of one file: text, model, saturation, verdicts.
//!
//! Each file has a database of its own, so typing in one cannot disturb another, and closing one
//! frees it all.

use std::sync::Arc;

use parikh_frontends::model::Lowered;
use parikh_frontends::{Compiled, Context, LastTree, Notation, Recipe, Source};
use parikh_prover::{Cache, Claim, Prover, Runner, Subject, Task, Verdict};
use parikh_schemes::{Paths, Scheme};

use crate::translation::Translated;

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
    pub(crate) notation: &'static Notation,
    pub(crate) text: Arc<str>,
    pub(crate) context: Context,
    pub(crate) runner: Arc<Runner>,
    pub(crate) caches: Arc<Caches>,
}

/// Work on earlier versions that spares some on this one.
#[derive(Default)]
pub(crate) struct Caches {
    pub(crate) last_tree: LastTree,
    summaries: Arc<Cache>,
}

#[salsa::interned]
struct Blueprint<'db> {
    recipe: Recipe,
}

/// An assertion, known by its meaning. When it goes, salsa drops its verdict.
#[salsa::tracked]
struct Goal<'db> {
    claim: Claim,
    /// What the claim is about, if not the subject.
    paths: Option<Paths>,
}

#[salsa::tracked(returns(clone))]
fn automaton<'db>(db: &'db dyn salsa::Database, blueprint: Blueprint<'db>) -> Compiled {
    blueprint.recipe(db).compile()
}

#[salsa::tracked(no_eq)]
pub(crate) fn lowered(db: &dyn salsa::Database, file: File) -> Arc<Lowered> {
    let _phase = tracing::info_span!("reading", bytes = file.text(db).len()).entered();
    let compile = |recipe| automaton(db, Blueprint::new(db, recipe));
    let (text, context, last_tree) = (file.text(db), file.context(db), &file.caches(db).last_tree);
    let source = Source { text, context, compile: &compile, last_tree };
    Arc::new(file.notation(db).read_in_context(&source))
}

/// The firewall: if this stays equal, nothing after it runs again.
#[salsa::tracked]
fn subject(db: &dyn salsa::Database, file: File) -> Arc<Subject> {
    lowered(db, file).subject.clone()
}

/// Likewise, for what the subject of a recursion scheme does not say.
#[salsa::tracked]
fn scheme(db: &dyn salsa::Database, file: File) -> Option<Arc<Scheme>> {
    lowered(db, file).sound_scheme().cloned()
}

/// Likewise, for the restricting lines of equations.
#[salsa::tracked]
fn restriction(db: &dyn salsa::Database, file: File) -> Option<Claim> {
    lowered(db, file).restriction.as_ref().map(|own| own.0.clone())
}

#[salsa::tracked(no_eq)]
pub(crate) fn translated(db: &dyn salsa::Database, file: File) -> Option<Arc<Translated>> {
    let scheme = scheme(db, file).as_ref()?;
    Some(Arc::new(Translated::new(scheme, subject(db, file).letters(), file.runner(db))))
}

#[salsa::tracked(no_eq)]
pub(crate) fn saturation(db: &dyn salsa::Database, file: File) -> Arc<Prover> {
    if let Some(translated) = translated(db, file) {
        return Arc::new(translated.prover(Paths::ToLeaves));
    }
    if let (Subject::Equations(problem), Some(claim)) =
        (&**subject(db, file), restriction(db, file))
    {
        return Arc::new(Prover::restricted(problem, claim.clone(), file.runner(db)));
    }
    Arc::new(Prover::new(
        subject(db, file).clone(),
        file.caches(db).summaries.clone(),
        file.runner(db),
    ))
}

#[salsa::tracked]
fn goals(db: &dyn salsa::Database, file: File) -> Vec<Goal<'_>> {
    let lowered = lowered(db, file);
    let goal =
        |assertion| Goal::new(db, lowered.claim_of(assertion), lowered.other_paths(assertion));
    lowered.assertions.iter().map(goal).collect()
}

#[salsa::tracked(returns(clone))]
fn verdict<'db>(db: &'db dyn salsa::Database, file: File, goal: Goal<'db>) -> Task<Verdict> {
    let claim = goal.claim(db).clone();
    match (*goal.paths(db), translated(db, file)) {
        (Some(paths), Some(translated)) => translated.verdict(claim, paths),
        _ => saturation(db, file).verdict(claim),
    }
}

/// The task of each assertion, in order.
pub(crate) fn verdicts(db: &dyn salsa::Database, file: File) -> Vec<Task<Verdict>> {
    goals(db, file).iter().map(|&goal| verdict(db, file, goal)).collect()
}
