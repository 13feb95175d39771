//! A solution graph as SVG, narrow enough for a panel: the systems one below the other, each over
//! its substitutions. Those that lead to one system join in a lane of its own at the left.
//!
//! Like the plot, it uses presentation attributes only, and `currentColor` for ink.

use parikh_frontends::show;
use unicode_width::UnicodeWidthStr;

use super::outline::Outline;
use crate::markup::xml;

/// With more, the lanes leave no room for the text.
pub(super) const MOST_SYSTEMS: usize = 12;
const MOST_ARROWS: usize = 8;
const LONGEST_LABEL: usize = 48;

const ROW: usize = 20;
const LANE: usize = 12;
/// The width of a character.
const CELL: usize = 8;
const COLOURS: [&str; 4] = ["#3b8eea", "#e8710a", "#c2459c", "#2ea043"];

pub(super) fn svg(Outline(all): &Outline) -> String {
    let systems = &all[..all.len().min(MOST_SYSTEMS)];
    let left = LANE * (systems.len() + 1);
    let (mut shapes, mut widest, mut y) = (String::new(), 0, ROW);
    let mut write = |shapes: &mut String, x: usize, y: usize, label: &str| {
        widest = widest.max(x + CELL * (label.width() + 2));
        *shapes +=
            &format!(r#"<text x="{x}" y="{}" fill="currentColor">{}</text>"#, y + 4, xml(label));
    };
    // The height of each system, and of each arrow with its target.
    let (mut heights, mut arrows) = (Vec::new(), Vec::new());
    for (number, system) in systems.iter().enumerate() {
        let label = format!("({}) {}", number + 1, show::clipped(&system.label, LONGEST_LABEL));
        let (colour, width) = (COLOURS[number % COLOURS.len()], CELL * (label.width() + 1) + 4);
        shapes += &format!(
            r#"<rect x="{left}" y="{}" width="{width}" height="22" rx="5" fill="none" stroke="{colour}"/>"#,
            y - 11
        );
        write(&mut shapes, left + 6, y, &label);
        heights.push(y);
        y += 4;
        for arrow in system.arrows.iter().take(MOST_ARROWS) {
            y += ROW;
            let label = show::clipped(
                if arrow.label.is_empty() { "no change" } else { &arrow.label },
                LONGEST_LABEL,
            );
            match arrow.to {
                Some(to) => write(&mut shapes, left + 20, y, &format!("{label}  ({})", to + 1)),
                None => write(&mut shapes, left + 4, y, &format!("✓ {label}")),
            }
            arrows.extend(arrow.to.filter(|&to| to < systems.len()).map(|to| (y, to)));
        }
        if system.arrows.len() > MOST_ARROWS {
            y += ROW;
            write(
                &mut shapes,
                left + 20,
                y,
                &format!("… and {} more", system.arrows.len() - MOST_ARROWS),
            );
        }
        y += ROW + 10;
    }
    if all.len() > systems.len() {
        write(
            &mut shapes,
            left,
            y,
            &format!("… and {} more", show::count(all.len() - systems.len(), "system")),
        );
        y += ROW;
    }
    for (from, to) in arrows {
        let (lane, colour, end) =
            (left - LANE * (to + 1), COLOURS[to % COLOURS.len()], heights[to]);
        let head = format!("M{} {}L{left} {end}L{0} {}", left - 6, end - 4, end + 4);
        shapes += &format!(
            r#"<path d="M{} {from}H{lane}V{end}H{left}{head}" fill="none" stroke="{colour}" stroke-width="1.5"/>"#,
            left + 14
        );
    }
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{widest}" height="{y}" viewBox="0 0 {widest} {y}" role="img" aria-label="The solution graph" font-family="monospace" font-size="13">{shapes}</svg>"#
    )
}
