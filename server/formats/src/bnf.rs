//! BNF and the dialects of EBNF. Each dialect tries the whole file, and those that accept it must
//! agree on the grammar. `docs/bnf.md` says what each accepts.

mod brackets;
mod class;
mod dialect;
mod doubts;
mod layout;
mod lexer;
mod meaning;
mod names;
mod nltk;
mod parser;
mod signs;
mod tree;
mod trial;

use crate::builder::{Builder, listed};
use crate::reading::Outcome;
use crate::{Fix, Remark, RemarkKind, comments};
use dialect::{DIALECTS, Dialect};
use doubts::{borrowed, boundaries, habits, stray};
use trial::{Fit, Trial};

pub(crate) fn read(builder: &mut Builder) -> Outcome {
    let text = builder.text;
    let mut trials = Vec::new();
    let declared = dialect::declared(text)?;
    if let Some(trial) = declared.map(|dialect| attempt(text, dialect, true)) {
        // The words may also stand in a string.
        let is_comment = comments::directive(text, &trial.comments, "dialect")?.is_some();
        if trial.mistake.is_some() || is_comment {
            trials.push(trial);
        }
    }
    if trials.is_empty() {
        trials.extend(DIALECTS.map(|dialect| attempt(text, dialect, false)));
    }
    let (accepted, refused): (Vec<_>, Vec<_>) =
        trials.into_iter().partition(|trial| trial.mistake.is_none());
    let mut readings = distinct(accepted);
    let disagreement = disagreement(&readings);
    let furthest = || refused.into_iter().rev().max_by_key(Trial::progress);
    let mut trial = readings.drain(..).next().or_else(furthest).expect("there is a trial");
    builder.comments = std::mem::take(&mut trial.comments);
    builder.comment_marks = trial.dialect.comment_marks();
    if let Some(mut mistake) = trial.mistake {
        if mistake.kind == RemarkKind::Malformed && mistake.message != dialect::FEATURES {
            mistake.message += &format!(" (read as {})", trial.dialect.title());
        }
        return Err(mistake);
    }
    match disagreement.or(trial.doubt.take()) {
        Some(doubt) => Err(doubt),
        None => meaning::fill(builder, &trial),
    }
}

fn attempt(text: &str, dialect: Dialect, is_declared: bool) -> Trial<'_> {
    let mut trial = Trial::new(text, dialect, is_declared);
    let read = if dialect == Dialect::Nltk { nltk::read } else { read_tokens };
    trial.mistake = read(&mut trial).err();
    trial
}

fn read_tokens(trial: &mut Trial) -> Outcome {
    let tokens = lexer::lex(trial)?;
    let mut rules = layout::rules(trial, &tokens)?;
    stray::check(trial, &rules)?;
    borrowed::check(trial, &rules)?;
    if trial.dialect == Dialect::Bnf {
        signs::mark_terminals(trial, &mut rules)?;
    }
    names::join(trial, &mut rules);
    habits::ask(trial, &rules);
    boundaries::ask(trial, &rules);
    parser::parse(trial, &rules)?;
    names::ask(trial, &rules);
    Ok(())
}

/// One trial for each grammar that those with the best fit have read.
fn distinct(mut accepted: Vec<Trial>) -> Vec<Trial> {
    if accepted.iter().any(|trial| trial.fit == Fit::Own) {
        accepted.retain(|trial| trial.fit == Fit::Own);
    }
    // A dialect in which the text is plain speaks for those that agree with it.
    accepted.sort_by_key(|trial| trial.doubt.is_some());
    let mut readings: Vec<Trial> = Vec::new();
    for trial in accepted {
        if readings.iter().all(|other| tree::first_difference(other, &trial).is_some()) {
            readings.push(trial);
        }
    }
    readings
}

fn disagreement(readings: &[Trial]) -> Option<Remark> {
    let (first, others) = readings.split_first()?;
    let differences = others.iter().filter_map(|other| tree::first_difference(first, other));
    let differences: Vec<_> = differences.zip(others).collect();
    let (earliest, _) = differences.iter().min_by_key(|(difference, _)| difference.span)?;
    let mut ways = vec![format!("{} reads this as {}", first.dialect.title(), earliest.left)];
    for (difference, other) in differences.iter().filter(|(it, _)| it.span == earliest.span) {
        ways.push(format!("{} as {}", other.dialect.title(), difference.right));
    }
    let ways: Vec<&str> = ways.iter().map(String::as_str).collect();
    let message = format!("{}; say which dialect the file is in", listed(&ways));
    let fix = |trial: &Trial| Fix {
        title: format!("Read the file as {}", trial.dialect.title()),
        edits: vec![trial.declaration()],
    };
    let fixes = readings.iter().map(fix).collect();
    Some(Remark { fixes, ..Remark::new(RemarkKind::Doubt, earliest.span, message) })
}
