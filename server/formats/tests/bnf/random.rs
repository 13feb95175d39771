//! Random grammars in each dialect, and damaged files.

use fastrand::Rng;
use parikh_formats::{RemarkKind, Repetition};

use crate::cases::{DOUBTFUL, PLAIN, REFUSED};
use crate::{Words, error, mended, product, read, repeated, words};

const NAMES: [&str; 3] = ["list", "sum", "item"];
const LETTERS: [char; 6] = ['(', '*', '"', '\\', 'a', 'b'];

enum Part {
    Letter(char),
    Call(usize),
    Sequence(Vec<Part>),
    Choice(Vec<Part>),
    Repeat(Repetition, Box<Part>),
    /// `{ x }-`.
    NonEmpty(Box<Part>),
    /// `[^x] - y - z`, in which `?` stands for the characters that are no letters.
    Except(Vec<char>),
}

fn part(rng: &mut Rng, dialect: &str, depth: usize) -> Part {
    let several = |rng: &mut Rng, least| {
        (0..rng.usize(least..4)).map(|_| part(rng, dialect, depth + 1)).collect()
    };
    let inner = |rng: &mut Rng| Box::new(part(rng, dialect, depth + 1));
    let is_flat = dialect == "nltk";
    match rng.usize(if depth > 2 || is_flat && depth > 1 { 0..3 } else { 0..9 }) {
        _ if depth == 0 => Part::Choice(several(rng, 2)),
        _ if depth == 1 && is_flat => Part::Sequence(several(rng, 0)),
        0 | 1 => Part::Letter(rng.choice(LETTERS).unwrap()),
        2 => Part::Call(rng.usize(..NAMES.len())),
        3 => Part::Choice(several(rng, 2)),
        4 => Part::Repeat(Repetition::Star, inner(rng)),
        5 => Part::Repeat(Repetition::Optional, inner(rng)),
        6 if dialect == "iso" => Part::NonEmpty(inner(rng)),
        6 if dialect == "w3c" => Part::Except(rng.choose_multiple(LETTERS, 3)),
        _ if dialect == "iso" || dialect == "wirth" => Part::Sequence(several(rng, 0)),
        _ => Part::Sequence(several(rng, 2)),
    }
}

fn written(part: &Part, dialect: &str, depth: usize) -> String {
    let inner = |part| written(part, dialect, depth + 1);
    let all = |parts: &[Part], separator, is_bare| {
        let parts = parts.iter().map(|part| written(part, dialect, depth + 1));
        let text = Vec::from_iter(parts).join(separator);
        if is_bare { text } else { format!("( {text} )") }
    };
    let quoted = |c: char| if c == '"' { "'\"'".into() } else { format!("\"{c}\"") };
    match (part, dialect) {
        (Part::Letter(letter), _) => quoted(*letter),
        (Part::Call(name), "bnf") => format!("<{}>", NAMES[*name]),
        (Part::Call(name), "iso") => format!("the {}", NAMES[*name]),
        (Part::Call(name), _) => NAMES[*name].into(),
        (Part::Sequence(parts), "iso") => all(parts, ", ", true),
        (Part::Sequence(parts), _) => all(parts, " ", true),
        (Part::Choice(parts), _) => all(parts, " | ", depth == 0),
        (Part::Repeat(times, part), "w3c") => format!("({}){}", inner(part), times.operator()),
        (Part::Repeat(Repetition::Star, part), _) => format!("{{ {} }}", inner(part)),
        (Part::Repeat(_, part), _) => format!("[ {} ]", inner(part)),
        (Part::NonEmpty(part), _) => format!("{{ {} }}-", inner(part)),
        (Part::Except(letters), _) => {
            let code = u32::from(letters[0]);
            format!("( [^#x{code:X}] - {} - {} )", quoted(letters[1]), quoted(letters[2]))
        }
    }
}

fn meaning(part: &Part, known: &[Words]) -> Words {
    let word = |letter: &char| vec![letter.to_string()];
    match part {
        Part::Letter(letter) => [word(letter)].into(),
        Part::Call(name) => known[*name].clone(),
        Part::Sequence(parts) => {
            parts.iter().fold([Vec::new()].into(), |all, part| product(&all, &meaning(part, known)))
        }
        Part::Choice(parts) => parts.iter().flat_map(|part| meaning(part, known)).collect(),
        Part::Repeat(repetition, part) => repeated(&meaning(part, known), *repetition),
        Part::NonEmpty(part) => {
            let all = repeated(&meaning(part, known), Repetition::Star);
            all.into_iter().filter(|word| !word.is_empty()).collect()
        }
        Part::Except(taken) => {
            LETTERS.iter().chain(&['?']).filter(|it| !taken.contains(it)).map(word).collect()
        }
    }
}

#[test]
fn a_grammar_is_read_back_from_each_dialect() {
    let dialects =
        [("bnf", "::=", ""), ("iso", "=", " ;"), ("wirth", "=", " ."), ("w3c", "::=", "")];
    for (dialect, sign, end) in dialects.into_iter().chain([("nltk", "->", "")]) {
        let (mut rich, mut limited) = (0, 0);
        for seed in 0..100 {
            let mut rng = Rng::with_seed(seed);
            let mut bodies = Vec::from_iter(NAMES.map(|_| part(&mut rng, dialect, 0)));
            let mut known = vec![Words::new(); NAMES.len()];
            while let next = Vec::from_iter(bodies.iter().map(|body| meaning(body, &known)))
                && next != known
            {
                known = next;
            }
            // A last rule names each letter, and adds no short word.
            bodies.push(Part::Sequence(LETTERS.map(Part::Letter).into()));
            let mut text = String::new();
            for (at, body) in bodies.iter().enumerate() {
                let head = written(&Part::Call(at % NAMES.len()), dialect, 0);
                text += &format!("{head} {sign} {}{end}\n", written(body, dialect, 0));
            }
            // `{ x }-` is refused where `x` can be empty and leads back to it.
            if error(&text).is_some_and(|it| it.kind == RemarkKind::Limit) {
                limited += 1;
                continue;
            }
            rich += usize::from(known[0].len() > 5);
            for text in [format!("{text}// parikh dialect {dialect}"), text] {
                let letter = |name: String| if name.len() > 1 { "?".into() } else { name };
                let found = words(&text).into_iter().map(|it| it.into_iter().map(letter).collect());
                assert_eq!(Words::from_iter(found), known[0], "{text}");
            }
        }
        assert!(rich >= 10 && limited <= 25, "{dialect}: {rich} are rich, {limited} are refused");
    }
}

#[test]
fn a_damaged_file_gets_a_reading_or_an_error_and_fixes_within_its_text() {
    let files = PLAIN.iter().map(|it| it.0).chain(DOUBTFUL.iter().map(|it| it.0));
    let files = Vec::from_iter(files.chain(REFUSED.iter().map(|it| it.0)));
    let mut rng = Rng::with_seed(0);
    let (mut accepted, mut doubted) = (0, 0);
    for _ in 0..30_000 {
        let mut text = rng.choice(&files).unwrap().to_string();
        for _ in 0..rng.usize(1..4) {
            let other = rng.choice(&files).unwrap();
            let mut cut = |text: &str| {
                let start = text.floor_char_boundary(rng.usize(..=text.len()));
                start..text.floor_char_boundary(start + rng.usize(..6))
            };
            let (old, new) = (cut(&text), cut(other));
            text.replace_range(old, &other[new]);
        }
        accepted += usize::from(!read(&text).rules.is_empty());
        let Some(remark) = error(&text) else { continue };
        assert!(text.get(remark.span.start..remark.span.end).is_some(), "{text}");
        doubted += usize::from(remark.kind == RemarkKind::Doubt);
        assert_eq!(remark.kind == RemarkKind::Doubt, !remark.fixes.is_empty(), "{text}");
        for fix in &remark.fixes {
            assert_ne!(mended(&text, fix), text);
        }
    }
    assert!(accepted > 2_000 && doubted > 2_000, "{accepted} are read, and {doubted} in doubt");
}
