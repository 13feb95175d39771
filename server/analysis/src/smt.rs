//! SMT-LIB 2.6 scripts about strings.

use std::sync::Arc;

use parikh_frontends::model::{Lowered, Names};
use parikh_frontends::{Code, Diagnostic, Notation, Sort};
use parikh_prover::{Prover, Runner, Scheduler, Subject};
use parikh_smt::{Error, ErrorKind, System};
pub use parikh_smt::{Reply, Response, Session, Value};
use parikh_syntax::Topic;

use crate::{Limits, Snapshot};

/// An error in a script, as any other in a file.
pub fn diagnostic(error: Error) -> Diagnostic {
    let code = match error.kind {
        ErrorKind::Undefined => Code::Undefined,
        ErrorKind::Redeclared => Code::Ambiguous,
        ErrorKind::Limit => Code::Limit,
        _ => Code::Syntax,
    };
    Diagnostic::new(code, error.span, error.message)
}

/// The first check of a script as a system of equations, if it is a conjunction without arithmetic.
pub fn equations(text: &str, limits: Limits) -> Result<Snapshot, Box<Diagnostic>> {
    let System { problem, letters, variables, .. } =
        Session::system(text, &limits.budget()).map_err(diagnostic)?;
    let mut names = Names::new(Topic::Equations, Default::default());
    names.lists[Sort::Letter as usize] = letters;
    names.lists[Sort::Variable as usize] = variables;
    let subject = Arc::new(Subject::Equations(problem));
    let saturation = Arc::new(Prover::new(
        subject.clone(),
        Arc::default(),
        &Runner::new(Scheduler::shared(None), limits, Arc::new(|| {})),
    ));
    // To the editor features, it is an empty file of equations.
    let notation = Notation::own(Topic::Equations);
    let lowered =
        Arc::new(Lowered { tree: notation.read_afresh("").tree, ..Lowered::bare(subject, names) });
    Ok(Snapshot {
        text: "".into(),
        notation,
        lowered,
        saturation,
        translated: None,
        suspects: Vec::new(),
        proofs: Vec::new(),
        verdicts: Vec::new(),
        memory: Arc::default(),
        limits,
        degree: crate::DEFAULT_DEGREE,
        counted: None,
    })
}
