//! The definitions of a Lark file, with those that it imports, overrides and extends.

use indexmap::IndexMap;
use parikh_syntax::{MAX_FILE_SIZE, Span};
use rustc_hash::FxHashSet;

use super::parser::{self, File, Import, Statement, Verb, Written, is_terminal};
use crate::builder::{Builder, deeper};
use crate::reading::{Outcome, malformed};
use crate::{Expr, Remark, RemarkKind};

/// The most files that are read for one grammar. A file counts each time that it is imported.
const MOST_FILES: usize = 1_000;

/// The terminals of Lark's `common`. Those of the other files of its library are taken on trust.
const COMMON: &str = "DIGIT HEXDIGIT INT SIGNED_INT DECIMAL _EXP FLOAT SIGNED_FLOAT NUMBER SIGNED_NUMBER \
                      _STRING_INNER _STRING_ESC_INNER ESCAPED_STRING LCASE_LETTER UCASE_LETTER LETTER WORD \
                      CNAME WS_INLINE WS CR LF NEWLINE SH_COMMENT CPP_COMMENT C_COMMENT SQL_COMMENT";

/// The files of the library, with those terminals that a plain literal of a rule would also mean.
const LIBRARY: [(&str, &str); 4] = [
    (
        "common",
        "DIGIT: \"0\"..\"9\"\nLCASE_LETTER: \"a\"..\"z\"\nUCASE_LETTER: \"A\"..\"Z\"\nCR: /\\r/\nLF: /\\n/",
    ),
    ("python", "AWAIT: \"await\"\nASYNC: \"async\"\nSLASH: \"/\""),
    ("unicode", ""),
    ("lark", ""),
];

pub(super) struct Definition {
    pub(super) parameters: Vec<String>,
    /// The right sides, in groups that each have the place of their head. The first is no `%extend`.
    pub(super) parts: Vec<(Span, Vec<Expr<Written>>)>,
}

impl Definition {
    pub(super) fn alternatives(&self) -> impl Iterator<Item = &Expr<Written>> {
        self.parts.iter().flat_map(|part| &part.1)
    }
}

/// The number of the definition that each name has.
pub(super) type Scope = IndexMap<String, usize>;

#[derive(Default)]
pub(super) struct Loader {
    pub(super) definitions: Vec<Definition>,
    files: usize,
    bytes: usize,
}

/// How a file is reached from the user's.
pub(super) struct Origin<'a> {
    /// The names that its own have there.
    pub(super) rename: &'a dyn Fn(&str) -> String,
    /// Its folder, which is empty or ends in `/`.
    pub(super) folder: &'a str,
    pub(super) depth: usize,
}

pub(super) fn undefined(name: &str, span: Span) -> Remark {
    Remark::new(RemarkKind::Undefined, span, format!("`{name}` is neither defined nor imported"))
}

fn each_name<'a>(part: &'a Expr<Written>, visit: &mut dyn FnMut(&'a str)) {
    part.each_symbol(&mut |written, _| match written {
        Written::Name(name) => visit(name),
        Written::Use(name, arguments) => {
            visit(name);
            arguments.iter().for_each(|argument| each_name(argument, visit));
        }
        Written::Counted(_, inner) => each_name(inner, visit),
        _ => {}
    });
}

/// A part of a terminal, with the definitions that its names have now.
fn bound(part: &Expr<Written>, scope: &Scope) -> Outcome<Expr<Written>> {
    part.try_substitute(&mut |written, span| {
        let written = match written {
            Written::Name(name) if is_terminal(name) => {
                Written::Bound(*scope.get(name).ok_or_else(|| undefined(name, span))?)
            }
            Written::Name(_) | Written::Use(..) => {
                return malformed(span, "a terminal cannot use a rule");
            }
            Written::Counted(count, inner) => {
                Written::Counted(*count, Box::new(bound(inner, scope)?))
            }
            other => other.clone(),
        };
        Ok(Expr::symbol(written, span))
    })
}

impl Loader {
    /// The imports come first, wherever they stand.
    pub(super) fn load(
        &mut self,
        builder: &mut Builder,
        file: File,
        origin: &Origin,
    ) -> Outcome<Scope> {
        let mut by_file: IndexMap<_, IndexMap<&str, &Import>> = IndexMap::new();
        for import in &file.imports {
            by_file
                .entry((import.is_relative, &import.path))
                .or_default()
                .insert(&import.name, import);
        }
        let mut scope = Scope::new();
        for imports in by_file.values() {
            for (name, number) in self.import(builder, imports, origin)? {
                if scope.insert(name.clone(), number).is_some() {
                    return malformed(imports[0].span, format!("`{name}` is imported twice"));
                }
            }
        }
        for statement in file.statements {
            self.apply(statement, &mut scope)?;
        }
        for (_, &number) in scope.iter().filter(|it| is_terminal(it.0)) {
            for part in self.definitions[number].parts.iter_mut().flat_map(|part| &mut part.1) {
                *part = bound(part, &scope)?;
            }
        }
        Ok(scope)
    }

    fn apply(&mut self, statement: Statement, scope: &mut Scope) -> Outcome {
        let Statement { verb, name, span, parameters, alternatives } = statement;
        match (verb, scope.get(&name)) {
            (Verb::Define, Some(_)) => {
                return malformed(
                    span,
                    format!(
                        "`{name}` is defined twice; `%override` replaces it, and `%extend` adds to it"
                    ),
                );
            }
            (Verb::Override | Verb::Extend, None) => return Err(undefined(&name, span)),
            (Verb::Extend, Some(&number)) => {
                let base = &mut self.definitions[number];
                // An import has renamed the parameters of its templates, so Lark refuses those too.
                if base.parameters != parameters || base.parts[0].1.is_empty() {
                    return malformed(
                        span,
                        format!(
                            "`{name}` has other parameters or is only declared, so it cannot be extended"
                        ),
                    );
                }
                base.parts.push((span, alternatives));
            }
            (Verb::Define | Verb::Override, _) => {
                scope.insert(name, self.definitions.len());
                self.definitions.push(Definition { parameters, parts: vec![(span, alternatives)] });
            }
        }
        Ok(())
    }

    /// What some imports of one file bring: their names, and all that those rules lead to.
    fn import(
        &mut self,
        builder: &mut Builder,
        imports: &IndexMap<&str, &Import>,
        origin: &Origin,
    ) -> Outcome<Scope> {
        let Import { is_relative, path, span, .. } = imports[0];
        let prefix = path.join("__");
        let rename = |name: &str| {
            (origin.rename)(&match (imports.get(name), name.strip_prefix('_')) {
                (Some(import), _) => import.alias.clone(),
                (None, Some(rest)) => format!("_{prefix}__{rest}"),
                (None, None) => format!("{prefix}__{name}"),
            })
        };
        let name =
            format!("{}{}.lark", if *is_relative { origin.folder } else { "" }, path.join("/"));
        let library = LIBRARY.iter().find(|it| !is_relative && it.0 == prefix);
        let text =
            library.map(|it| it.1.to_string()).or_else(|| (builder.surroundings.neighbour)(&name));
        let Some(text) = text else {
            return Err(Remark::new(
                RemarkKind::Undefined,
                *span,
                format!("there is no file `{name}` beside this one"),
            ));
        };
        (self.files, self.bytes) = (self.files + 1, self.bytes + text.len());
        if self.files > MOST_FILES || self.bytes > MAX_FILE_SIZE {
            let message = format!(
                "the imports pass the limit of {MOST_FILES} files or {} MiB",
                MAX_FILE_SIZE >> 20
            );
            return Err(Remark::new(RemarkKind::Limit, *span, message));
        }
        let file = parser::parse(text.trim_start_matches('\u{feff}'), &rename, Some(*span)).0;
        let file =
            file.map_err(|it| Remark::new(it.kind, *span, format!("in `{name}`: {}", it.message)))?;
        let folder = &name[..name.rfind('/').map_or(0, |at| at + 1)];
        let mut scope = self.load(
            builder,
            file,
            &Origin { rename: &rename, folder, depth: deeper(origin.depth, *span)? },
        )?;
        let mut pending = Vec::new();
        for (&wanted, import) in imports {
            let is_known = library
                .is_some_and(|it| it.0 != "common" || COMMON.split(' ').any(|it| it == wanted));
            if is_known && is_terminal(wanted) && !scope.contains_key(&rename(wanted)) {
                let body =
                    Expr::symbol(Written::Library(format!("{prefix}.{wanted}")), import.span);
                scope.insert(rename(wanted), self.definitions.len());
                self.definitions.push(Definition {
                    parameters: Vec::new(),
                    parts: vec![(import.span, vec![body])],
                });
            } else if !scope.contains_key(&rename(wanted)) {
                let message = match is_known {
                    true => format!(
                        "the rules of Lark's `{name}` are not known; copy it beside this file, and import `.{prefix}`"
                    ),
                    false => format!("`{name}` does not define `{wanted}`"),
                };
                return Err(Remark::new(RemarkKind::Undefined, import.span, message));
            }
            builder.imports.push(import.span);
            pending.push(rename(wanted));
        }
        let mut reached = FxHashSet::default();
        while let Some(next) = pending.pop() {
            if let Some(&number) = scope.get(&next).filter(|_| reached.insert(next.clone())) {
                for part in self.definitions[number].alternatives() {
                    each_name(part, &mut |name| pending.push(name.into()));
                }
            }
        }
        scope.retain(|name, _| reached.contains(name));
        Ok(scope)
    }
}
