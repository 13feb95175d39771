//! The operators of the core theory, of integer arithmetic and of strings: their sorts, and how
//! each is written in those of [`Op`].

use crate::term::{Op, Sort, Term, Terms};

const B: Sort = Sort::Bool;
const I: Sort = Sort::Int;
const S: Sort = Sort::String;
const R: Sort = Sort::RegLan;

/// The sorts that an operator takes.
enum Signature {
    Exactly(&'static [Sort]),
    /// At least so many of this sort.
    Many(usize, Sort),
    /// Two or more of any one sort.
    Alike,
    /// A formula, and two of any one sort.
    Choice,
}

type Build = fn(&mut Terms, &[Term]) -> Term;

enum Meaning {
    Is(Op),
    Built(Build),
}

pub(super) struct Operator(Signature, Meaning);

/// The name that an operator has had since version 2.6.
pub(super) fn renamed(old: &str) -> Option<&'static str> {
    Some(match old {
        "str.in.re" => "str.in_re",
        "str.to.re" => "str.to_re",
        "str.replaceall" => "str.replace_all",
        "str.to.int" => "str.to_int",
        "int.to.str" => "str.from_int",
        "re.nostr" => "re.none",
        "re.complement" => "re.comp",
        _ => return None,
    })
}

/// The part of SMT-LIB that a command, an operator or a sort belongs to, if that is left out.
pub(super) fn left_out(name: &str) -> Option<&'static str> {
    Some(match name {
        "forall" => "quantifiers",
        "define-fun-rec" | "define-funs-rec" => "recursive functions",
        "declare-sort" => "uninterpreted sorts",
        "Seq" => "sequences",
        _ if name.starts_with("seq.") => "sequences",
        _ => return None,
    })
}

/// Why `name`, which is `what`, is refused.
pub(super) fn unsupported(what: &str, name: &str) -> String {
    match left_out(name) {
        Some(part) => format!("`{name}` is not supported, since {part} are not"),
        None => format!("the {what} `{name}` is not supported"),
    }
}

pub(super) fn takes_indices(name: &str) -> bool {
    matches!(name, "re.^" | "re.loop" | "divisible")
}

impl Operator {
    pub(super) fn find(name: &str, indices: &[usize], arguments: usize) -> Option<Self> {
        use Meaning::{Built, Is};
        use Signature::{Alike, Choice, Exactly, Many};
        let (signature, meaning) = match (name, indices) {
            ("true", []) => (Exactly(&[]), Is(Op::And)),
            ("false", []) => (Exactly(&[]), Built(Terms::or)),
            ("not", []) => (Exactly(&[B]), Built(|terms, of| terms.not(of[0]))),
            ("and", []) => (Many(0, B), Is(Op::And)),
            ("or", []) => (Many(0, B), Built(Terms::or)),
            ("=>", []) => (Many(1, B), Built(implies)),
            ("xor", []) => (Many(1, B), Built(|terms, of| fold(terms, of, differ))),
            ("ite", []) => (Choice, Is(Op::Ite)),
            ("=", []) => (Alike, Built(|terms, of| chain(terms, of, equal))),
            ("distinct", []) => (Alike, Built(distinct)),

            ("<=", []) => (Many(2, I), Built(|terms, of| chain(terms, of, at_most))),
            (">=", []) => (Many(2, I), Built(|t, of| chain(t, of, |t, a, b| at_most(t, b, a)))),
            ("<", []) => (Many(2, I), Built(|terms, of| chain(terms, of, Terms::less))),
            (">", []) => (Many(2, I), Built(|t, of| chain(t, of, |t, a, b| t.less(b, a)))),
            ("+", []) => (Many(1, I), Is(Op::Add)),
            ("-", []) => (Many(1, I), Built(subtract)),
            ("*", []) => (Many(1, I), Is(Op::Times)),
            ("div", []) => (Many(2, I), Built(|terms, of| fold(terms, of, divide))),
            ("mod", []) => (Exactly(&[I, I]), Is(Op::Mod)),
            ("abs", []) => (Exactly(&[I]), Built(absolute)),
            ("divisible", [_]) => (Exactly(&[I]), Built(divisible)),

            ("str.++", []) => (Many(0, S), Is(Op::Concat)),
            ("str.len", []) => (Exactly(&[S]), Is(Op::Length)),
            ("str.at", []) => (Exactly(&[S, I]), Built(character_at)),
            ("str.substr", []) => (Exactly(&[S, I, I]), Is(Op::Substring)),
            ("str.indexof", []) if arguments == 2 => (Exactly(&[S, S]), Built(first_index)),
            ("str.indexof", []) => (Exactly(&[S, S, I]), Is(Op::IndexOf)),
            ("str.contains", []) => (Exactly(&[S, S]), Is(Op::Contains)),
            ("str.prefixof", []) => (Exactly(&[S, S]), Is(Op::PrefixOf)),
            ("str.suffixof", []) => (Exactly(&[S, S]), Is(Op::SuffixOf)),
            ("str.replace", []) => (Exactly(&[S, S, S]), Is(Op::Replace)),
            ("str.replace_all", []) => (Exactly(&[S, S, S]), Is(Op::ReplaceAll)),
            ("str.replace_re", []) => (Exactly(&[S, R, S]), Built(replace_first_match)),
            ("str.replace_re_all", []) => {
                (Exactly(&[S, R, S]), Is(Op::ReplaceMatch { everywhere: true }))
            }
            ("str.in_re", []) => (Exactly(&[S, R]), Is(Op::Member)),
            ("str.<", []) => (Many(2, S), Built(|terms, of| chain(terms, of, precedes))),
            ("str.<=", []) => (Many(2, S), Built(|terms, of| chain(terms, of, does_not_follow))),
            ("str.is_digit", []) => (Exactly(&[S]), Built(is_digit)),
            ("str.to_int", []) => (Exactly(&[S]), Is(Op::ToInt)),
            ("str.from_int", []) => (Exactly(&[I]), Is(Op::FromInt)),
            ("str.to_code", []) => (Exactly(&[S]), Is(Op::ToCode)),
            ("str.from_code", []) => (Exactly(&[I]), Is(Op::FromCode)),

            ("str.to_re", []) => (Exactly(&[S]), Is(Op::Word)),
            ("re.range", []) => (Exactly(&[S, S]), Is(Op::Range)),
            ("re.none", []) => (Exactly(&[]), Is(Op::Union)),
            ("re.all", []) => (Exactly(&[]), Built(|terms, _| terms.all_words())),
            ("re.allchar", []) => (Exactly(&[]), Is(Op::AnyCharacter)),
            ("re.++", []) => (Many(0, R), Is(Op::Sequence)),
            ("re.union", []) => (Many(0, R), Is(Op::Union)),
            ("re.inter", []) => (Many(0, R), Is(Op::Intersection)),
            ("re.diff", []) => (Many(2, R), Built(difference)),
            ("re.comp", []) => (Exactly(&[R]), Is(Op::Complement)),
            ("re.*", []) => (Exactly(&[R]), Is(Op::Repeat(0, None))),
            ("re.+", []) => (Exactly(&[R]), Is(Op::Repeat(1, None))),
            ("re.opt", []) => (Exactly(&[R]), Is(Op::Repeat(0, Some(1)))),
            ("re.^", &[times]) => (Exactly(&[R]), Is(Op::Repeat(times, Some(times)))),
            ("re.loop", &[least]) => (Exactly(&[R]), Is(Op::Repeat(least, None))),
            ("re.loop", &[least, most]) => (Exactly(&[R]), Is(Op::Repeat(least, Some(most)))),
            _ => return None,
        };
        Some(Self(signature, meaning))
    }

    /// `None` if the sorts are wrong. A built meaning gets the indices after the arguments.
    pub(super) fn apply(self, terms: &mut Terms, indices: &[usize], of: &[Term]) -> Option<Term> {
        let sorts: Vec<Sort> = of.iter().map(|&argument| terms.sort(argument)).collect();
        let fits = match self.0 {
            Signature::Exactly(wanted) => sorts == wanted,
            Signature::Many(least, sort) => {
                sorts.len() >= least && sorts.iter().all(|&own| own == sort)
            }
            Signature::Alike => sorts.len() >= 2 && sorts.iter().all(|&own| own == sorts[0]),
            Signature::Choice => matches!(sorts[..], [B, then, otherwise] if then == otherwise),
        };
        fits.then(|| match self.1 {
            Meaning::Is(op) => terms.apply(op, of),
            Meaning::Built(build) => {
                let mut all = of.to_vec();
                all.extend(indices.iter().map(|&index| terms.number(index)));
                build(terms, &all)
            }
        })
    }
}

type Binary = fn(&mut Terms, Term, Term) -> Term;

fn fold(terms: &mut Terms, of: &[Term], step: Binary) -> Term {
    of[1..].iter().fold(of[0], |so_far, &next| step(terms, so_far, next))
}

fn chain(terms: &mut Terms, of: &[Term], link: Binary) -> Term {
    let links: Vec<Term> = of.windows(2).map(|pair| link(terms, pair[0], pair[1])).collect();
    if let [only] = links[..] { only } else { terms.apply(Op::And, &links) }
}

fn equal(terms: &mut Terms, left: Term, right: Term) -> Term {
    terms.apply(Op::Equal, &[left, right])
}

fn differ(terms: &mut Terms, left: Term, right: Term) -> Term {
    let same = equal(terms, left, right);
    terms.not(same)
}

fn at_most(terms: &mut Terms, left: Term, right: Term) -> Term {
    terms.apply(Op::AtMost, &[left, right])
}

fn divide(terms: &mut Terms, left: Term, right: Term) -> Term {
    terms.apply(Op::Div, &[left, right])
}

fn implies(terms: &mut Terms, of: &[Term]) -> Term {
    let mut cases = of.to_vec();
    for premise in &mut cases[..of.len() - 1] {
        *premise = terms.not(*premise);
    }
    terms.or(&cases)
}

fn distinct(terms: &mut Terms, of: &[Term]) -> Term {
    let mut pairs = Vec::new();
    for (at, &left) in of.iter().enumerate() {
        pairs.extend(of[at + 1..].iter().map(|&right| differ(terms, left, right)));
    }
    terms.apply(Op::And, &pairs)
}

fn subtract(terms: &mut Terms, of: &[Term]) -> Term {
    let mut summands = of.to_vec();
    for summand in &mut summands[usize::from(of.len() > 1)..] {
        *summand = terms.times(-1, *summand);
    }
    terms.apply(Op::Add, &summands)
}

fn absolute(terms: &mut Terms, of: &[Term]) -> Term {
    let (zero, negated) = (terms.number(0), terms.times(-1, of[0]));
    let is_natural = at_most(terms, zero, of[0]);
    terms.apply(Op::Ite, &[is_natural, of[0], negated])
}

fn divisible(terms: &mut Terms, of: &[Term]) -> Term {
    let (remainder, zero) = (terms.apply(Op::Mod, of), terms.number(0));
    equal(terms, remainder, zero)
}

fn character_at(terms: &mut Terms, of: &[Term]) -> Term {
    let one = terms.number(1);
    terms.apply(Op::Substring, &[of[0], of[1], one])
}

fn first_index(terms: &mut Terms, of: &[Term]) -> Term {
    let zero = terms.number(0);
    terms.apply(Op::IndexOf, &[of[0], of[1], zero])
}

/// If the empty word matches, it is the shortest match at the start.
fn replace_first_match(terms: &mut Terms, of: &[Term]) -> Term {
    let empty = terms.text(&[]);
    let matches_empty = terms.apply(Op::Member, &[empty, of[1]]);
    let prepended = terms.apply(Op::Concat, &[of[2], of[0]]);
    let replaced = terms.apply(Op::ReplaceMatch { everywhere: false }, of);
    terms.apply(Op::Ite, &[matches_empty, prepended, replaced])
}

fn precedes(terms: &mut Terms, left: Term, right: Term) -> Term {
    terms.apply(Op::Precedes, &[left, right])
}

fn does_not_follow(terms: &mut Terms, left: Term, right: Term) -> Term {
    let follows = precedes(terms, right, left);
    terms.not(follows)
}

fn is_digit(terms: &mut Terms, of: &[Term]) -> Term {
    let digit = terms.range('0', '9');
    terms.apply(Op::Member, &[of[0], digit])
}

fn difference(terms: &mut Terms, of: &[Term]) -> Term {
    let others = terms.apply(Op::Union, &of[1..]);
    let outside = terms.apply(Op::Complement, &[others]);
    terms.apply(Op::Intersection, &[of[0], outside])
}
