//! The points of the plot, against the languages' definitions.

use std::collections::BTreeSet;
use std::time::Instant;

use crate::with;

const HULL: &str = r#"stroke-opacity="0.5""#;
const WORD: &str = r##"fill="#e8710a""##;

/// The centres of the marks with this paint, as distances from the left and from the bottom.
fn centres(svg: &str, paint: &str) -> Vec<[i64; 2]> {
    let marks = svg.lines().filter(|line| line.starts_with("<circle") && line.contains(paint));
    let centre = |line: &str| {
        let parts: Vec<&str> = line.split('"').collect();
        [parts[1].parse().unwrap(), -parts[3].parse::<i64>().unwrap()]
    };
    // The legend's marks have a caption.
    marks.filter(|line| !line.contains("<text")).map(centre).collect()
}

/// The hull must be the whole plane, so that its marks are the grid from (0, 0) on.
fn assert_words(text: &str, is_word: impl Fn(usize, usize) -> bool) {
    let svg = with(text, |file| {
        file.closure(None);
        file.plot([0, 1], None, None).unwrap()
    });
    assert!(!svg.contains("undecided"), "{text}");
    let (grid, words) = (centres(&svg, HULL), centres(&svg, WORD));
    let ticks = |axis: usize| BTreeSet::from_iter(grid.iter().map(|centre| centre[axis]));
    assert!(grid.len() >= 81 && grid.len() == ticks(0).len() * ticks(1).len(), "{text}");
    for (a, &x) in ticks(0).iter().enumerate() {
        for (b, &y) in ticks(1).iter().enumerate() {
            assert_eq!(words.contains(&[x, y]), is_word(a, b), "({a}, {b}) in {text}");
        }
    }
}

#[test]
fn a_point_has_a_dot_exactly_if_it_is_a_word() {
    assert_words("S -> a S | b S | ε", |_, _| true);
    assert_words("S -> a S b | S b | ε", |a, b| a <= b);
    assert_words("S -> a S | B\nB -> b b B | b b b B | ε", |_, b| b != 1);
    let doubling = "S -> S[f] | A B\nA[f] -> A A\nA[] -> a\nB -> B b | ε";
    assert_words(&format!("Z -> S | B\n{doubling}"), |a, _| a == 0 || a.is_power_of_two());
    assert_words("XY = YX\nalphabet a b", |_, _| true);
}

#[test]
fn a_point_that_is_not_decided_is_marked_so() {
    // Nothing has asked for the closure, so only the hull and its few words are known.
    let svg = with("S -> a S | b S | ε", |file| file.plot([0, 1], None, Some(Instant::now())));
    let svg = svg.unwrap();
    let marked = svg.matches(">?</text>").count() - 1;
    assert!(marked > 0 && svg.contains("undecided: it may be a word"));
    assert_eq!(marked + centres(&svg, WORD).len(), centres(&svg, HULL).len());
}
