//! A picture of two coordinates: real words, the slice closure and the hull.
//!
//! It uses presentation attributes only and `currentColor` for ink, so it fits a strict content security policy and
//! any theme.

use parikh_sets::{Budget, Hull, Int, LinearSet, Vector};

use crate::{Snapshot, Status, show};

/// The most and the fewest values along an axis.
const MOST_TICKS: usize = 21;
const FEWEST_TICKS: usize = 9;
/// The plot area, and the margins at its left and above it.
const SIDE: usize = 336;
const LEFT: usize = 84;
const TOP: usize = 16;
/// What one membership test may cost. A point that is too dear is left out.
const POINT_STEPS: u64 = 20_000;

const WORD_COLOUR: &str = "#e8710a";
const CLOSURE_COLOUR: &str = "#3b8eea";

fn escaped(text: &str) -> String {
    let visible = text.chars().filter(|c| !c.is_control() && !matches!(c, '\u{fffe}' | '\u{ffff}'));
    visible.collect::<String>().replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// The values along an axis. They go up in the steps of the hull if the first words are too far apart for steps of 1.
fn ticks(mut values: Vec<Int>, hull_step: Int) -> Vec<Int> {
    values.sort();
    values.dedup();
    let (least, window) = (values.first().cloned().unwrap_or_default(), Int::from(MOST_TICKS - 1));
    let spread = values.get(1).map_or(Int::ZERO, |second| second - &least);
    let step = if spread > window.div_floor(&2.into()) { hull_step.max(Int::ONE) } else { Int::ONE };
    let first = if least <= &step * &Int::from(MOST_TICKS / 2) { least.modulo(&step) } else { least };
    let reach = values.last().map_or(Int::ZERO, |last| (last - &first).div_floor(&step) + 3.into());
    let count = reach.to_usize().map_or(MOST_TICKS, |reach| reach.clamp(FEWEST_TICKS, MOST_TICKS));
    (0..count).map(|at| &first + &(&step * &at.into())).collect()
}

fn tick_label(value: &Int) -> String {
    let digits = value.to_string();
    if digits.len() <= 6 { digits } else { format!("{}.{}e{}", &digits[..1], &digits[1..3], digits.len() - 1) }
}

/// The mark of a layer, from the back: 0 the hull, 1 the closure, 2 a word.
fn mark(layer: usize, x: usize, y: usize, radius: usize) -> String {
    match layer {
        0 => format!(
            r#"<circle cx="{x}" cy="{y}" r="{radius}" fill="none" stroke="currentColor" stroke-opacity="0.5"/>"#
        ),
        1 => format!(r#"<circle cx="{x}" cy="{y}" r="{}" fill="{CLOSURE_COLOUR}" fill-opacity="0.6"/>"#, radius - 2),
        _ => format!(r#"<circle cx="{x}" cy="{y}" r="{}" fill="{WORD_COLOUR}"/>"#, radius / 2),
    }
}

impl Snapshot {
    /// An SVG of what is known now about two coordinates. `None` if there are no such, or the input is at fault.
    /// Without a `background` colour it is transparent.
    pub fn plot(&self, axes: [usize; 2], background: Option<&str>) -> Option<String> {
        let coordinates = self.coordinates();
        let labels =
            [coordinates.get(axes[0])?, coordinates.get(axes[1])?].map(|label| escaped(&show::clipped(label, 40)));
        (!self.has_faults()).then_some(())?;
        let (summary, closure) = (self.saturation.shared.summary.peek(), self.saturation.shared.closure.peek());
        let caption = |status: Status, name: &str| match status {
            Status::Working => format!("{name} …"),
            Status::Partial => format!("{name} (part)"),
            _ => name.into(),
        };
        let words = format!("real {}s", self.lowered.names.noun());
        let captions = [
            caption(self.hull_status(&summary).0, "hull"),
            caption(self.closure_status(&closure).0, "slice closure"),
            words,
        ];
        let (summary, closure) = (summary.value().unwrap_or_default(), closure.value().unwrap_or_default());

        let flat = |vector: &Vector| Vector::dense(axes.map(|axis| vector.get(axis)));
        let words: Vec<Vector> =
            summary.examples.iter().map(|example| &example.counts).chain(&closure.samples).map(flat).collect();
        let hull = summary
            .lower
            .image(flat, &Budget::unlimited().with_steps(100 * POINT_STEPS))
            .unwrap_or_else(|_| Hull::default());
        let flat_set = |set: &LinearSet| LinearSet {
            base: flat(&set.base),
            periods: set.periods.iter().map(flat).filter(|p| !p.is_zero()).collect(),
        };
        let sets: Vec<LinearSet> = closure.sets.iter().map(flat_set).collect();
        let [xs, ys] = [0, 1].map(|axis| {
            let step = hull.coset().map_or(Int::ONE, |coset| coset.values(&Vector::unit(axis)).1);
            ticks(words.iter().map(|word| word.get(axis)).collect(), step)
        });
        let place = |ticks: &[Int], at: usize| (2 * at + 1) * SIDE / (2 * ticks.len());
        let (x, y) = (|at| LEFT + place(&xs, at), |at| TOP + SIDE - place(&ys, at));
        let radius = (SIDE * 9 / 20 / xs.len().max(ys.len())).min(11);

        let (width, height, bottom) = (LEFT + SIDE + 24, TOP + SIDE + 84, TOP + SIDE);
        let mut svg = vec![
            format!(
                r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" height="{height}" role="img" font-family="sans-serif" font-size="15" fill="currentColor">"#
            ),
            format!("<title>{} against {}</title>", labels[1], labels[0]),
            format!(r#"<rect width="{width}" height="{height}" fill="{}"/>"#, escaped(background.unwrap_or("none"))),
            format!(r#"<path d="M{LEFT} {TOP}V{bottom}H{}" fill="none" stroke="currentColor"/>"#, LEFT + SIDE),
            format!(r#"<text x="{}" y="{}" text-anchor="middle">{}</text>"#, LEFT + SIDE / 2, bottom + 42, labels[0]),
            format!(
                r#"<text transform="translate(16 {}) rotate(-90)" text-anchor="middle">{}</text>"#,
                TOP + SIDE / 2,
                labels[1]
            ),
        ];
        let every = |ticks: &[Int]| {
            ticks.len().div_ceil(if ticks.last().is_some_and(|last| *last > 999.into()) { 4 } else { 11 })
        };
        for (at, value) in xs.iter().enumerate().step_by(every(&xs)) {
            svg.push(format!(
                r#"<path d="M{} {TOP}V{}" stroke="currentColor" stroke-opacity="0.12"/>"#,
                x(at),
                bottom + 4
            ));
            svg.push(format!(
                r#"<text x="{}" y="{}" text-anchor="middle" font-size="13">{}</text>"#,
                x(at),
                bottom + 18,
                tick_label(value)
            ));
        }
        for (at, value) in ys.iter().enumerate().step_by(every(&ys)) {
            svg.push(format!(
                r#"<path d="M{} {}H{}" stroke="currentColor" stroke-opacity="0.12"/>"#,
                LEFT - 4,
                y(at),
                LEFT + SIDE
            ));
            svg.push(format!(
                r#"<text x="{}" y="{}" text-anchor="end" font-size="13">{}</text>"#,
                LEFT - 8,
                y(at) + 4,
                tick_label(value)
            ));
        }
        for (i, j) in (0..xs.len()).flat_map(|i| (0..ys.len()).map(move |j| (i, j))) {
            let (point, budget) =
                (Vector::dense([xs[i].clone(), ys[j].clone()]), Budget::unlimited().with_steps(POINT_STEPS));
            let in_hull = hull.coset().is_some_and(|coset| coset.contains(&point, &budget) == Ok(true));
            let layers = [
                in_hull,
                in_hull && sets.iter().any(|set| set.contains(&point, &budget) == Ok(true)),
                words.contains(&point),
            ];
            svg.extend((0..3).filter(|&layer| layers[layer]).map(|layer| mark(layer, x(i), y(j), radius)));
        }
        let mut left = 14;
        for (layer, caption) in captions.iter().enumerate().rev() {
            svg.push(
                mark(layer, left, height - 17, 8)
                    + &format!(r#"<text x="{}" y="{}">{caption}</text>"#, left + 13, height - 12),
            );
            left += 36 + 15 * caption.len() / 2;
        }
        Some(svg.join("\n") + "\n</svg>\n")
    }
}
