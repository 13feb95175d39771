//! A picture of two coordinates: real words, the slice closure, the hull, and the words' curve.
//!
//! It uses presentation attributes only and `currentColor` for ink, so it fits a strict content
//! security policy and any theme.

mod curve;
mod projection;

use parikh_core::Int;
use parikh_frontends::show;
use projection::{Point, Projection};

use parikh_prover::Instant;

use crate::markup::xml;
use crate::{Snapshot, Status};

/// The most and the fewest values along an axis. More shows more of the sets, with smaller marks.
const MOST_TICKS: usize = 21;
const FEWEST_TICKS: usize = 9;
/// The plot area, and the margins at its left and above it.
const SIDE: usize = 336;
const LEFT: usize = 84;
const TOP: usize = 16;
const BOTTOM: usize = TOP + SIDE;
/// The whole picture.
const WIDTH: usize = LEFT + SIDE + 24;
const HEIGHT: usize = BOTTOM + 84;
/// What a further row of the legend adds to the height, and the most characters in a curve's.
const ROW: usize = 24;
const CURVE_CAPTION: usize = 52;

const WORD_COLOUR: &str = "#e8710a";
const CLOSURE_COLOUR: &str = "#3b8eea";
const CURVE_COLOUR: &str = "#c2459c";

/// The values along an axis. They go up in the steps of the hull if the first words are too far
/// apart for steps of 1.
fn ticks(mut values: Vec<Int>, hull_step: Int) -> Vec<Int> {
    values.sort();
    values.dedup();
    let (least, window) = (values.first().cloned().unwrap_or_default(), Int::from(MOST_TICKS - 1));
    let spread = values.get(1).map_or(Int::ZERO, |second| second - &least);
    let step =
        if spread > window.div_floor(&2.into()) { hull_step.max(Int::ONE) } else { Int::ONE };
    let first =
        if least <= &step * &Int::from(MOST_TICKS / 2) { least.modulo(&step) } else { least };
    let reach = values.last().map_or(Int::ZERO, |last| (last - &first).div_floor(&step) + 3.into());
    let count = reach.to_usize().map_or(MOST_TICKS, |reach| reach.clamp(FEWEST_TICKS, MOST_TICKS));
    (0..count).map(|at| &first + &(&step * &at.into())).collect()
}

fn tick_label(value: &Int) -> String {
    let digits = value.to_string();
    if digits.len() <= 6 {
        digits
    } else {
        format!("{}.{}e{}", &digits[..1], &digits[1..3], digits.len() - 1)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Layer {
    Hull,
    Closure,
    Words,
    /// A point that may or may not be a word.
    Undecided,
}

impl Layer {
    fn mark(self, x: usize, y: usize, radius: usize) -> String {
        let (radius, paint) = match self {
            Self::Hull => {
                (radius, r#"fill="none" stroke="currentColor" stroke-opacity="0.5""#.into())
            }
            Self::Closure => (radius - 2, format!(r#"fill="{CLOSURE_COLOUR}" fill-opacity="0.6""#)),
            Self::Words => (radius / 2, format!(r#"fill="{WORD_COLOUR}""#)),
            Self::Undecided => {
                let (y, size) = (y + radius * 2 / 3, radius * 7 / 4);
                return format!(
                    r#"<text x="{x}" y="{y}" text-anchor="middle" font-size="{size}">?</text>"#
                );
            }
        };
        format!(r#"<circle cx="{x}" cy="{y}" r="{radius}" {paint}/>"#)
    }
}

struct Axis {
    ticks: Vec<Int>,
}

impl Axis {
    /// How far tick number `at` is from the origin of the plot area.
    fn offset(&self, at: usize) -> usize {
        (2 * at + 1) * SIDE / (2 * self.ticks.len())
    }

    /// The offsets and labels of the ticks that get one. Long numbers need more room.
    fn labels(&self) -> Vec<(usize, String)> {
        let most = if self.ticks.last().is_some_and(|last| *last > 999.into()) { 4 } else { 11 };
        let labelled = self.ticks.iter().enumerate().step_by(self.ticks.len().div_ceil(most));
        labelled.map(|(at, value)| (self.offset(at), tick_label(value))).collect()
    }
}

/// The opening tag, the axes and their names.
fn frame(x_name: &str, y_name: &str, height: usize, background: &str) -> Vec<String> {
    let size = format!(r#"width="{WIDTH}" height="{height}""#);
    let namespace = r#"xmlns="http://www.w3.org/2000/svg""#;
    let style = r#"role="img" font-family="sans-serif" font-size="15" fill="currentColor""#;
    let (x_middle, y_middle) = (LEFT + SIDE / 2, TOP + SIDE / 2);
    vec![
        format!(r#"<svg {namespace} viewBox="0 0 {WIDTH} {height}" {size} {style}>"#),
        format!("<title>{y_name} against {x_name}</title>"),
        format!(r#"<rect {size} fill="{}"/>"#, xml(background)),
        format!(
            r#"<path d="M{LEFT} {TOP}V{BOTTOM}H{}" fill="none" stroke="currentColor"/>"#,
            LEFT + SIDE
        ),
        format!(r#"<text x="{x_middle}" y="{}" text-anchor="middle">{x_name}</text>"#, BOTTOM + 42),
        format!(
            "<text transform=\"translate(16 {y_middle}) rotate(-90)\" \
             text-anchor=\"middle\">{y_name}</text>"
        ),
    ]
}

fn draw_grid(svg: &mut Vec<String>, horizontal: &Axis, vertical: &Axis) {
    let line =
        |path: String| format!(r#"<path d="{path}" stroke="currentColor" stroke-opacity="0.12"/>"#);
    let text = |x: usize, y: usize, anchor: &str, label: String| {
        format!(r#"<text x="{x}" y="{y}" text-anchor="{anchor}" font-size="13">{label}</text>"#)
    };
    for (offset, label) in horizontal.labels() {
        let x = LEFT + offset;
        svg.push(line(format!("M{x} {TOP}V{}", BOTTOM + 4)));
        svg.push(text(x, BOTTOM + 18, "middle", label));
    }
    for (offset, label) in vertical.labels() {
        let y = BOTTOM - offset;
        svg.push(line(format!("M{} {y}H{}", LEFT - 4, LEFT + SIDE)));
        svg.push(text(LEFT - 8, y + 4, "end", label));
    }
}

fn draw_points(svg: &mut Vec<String>, points: &[Point], horizontal: &Axis, vertical: &Axis) {
    let radius = (SIDE * 9 / 20 / horizontal.ticks.len().max(vertical.ticks.len())).min(11);
    for point in points {
        let (x, y) = (LEFT + horizontal.offset(point.column), BOTTOM - vertical.offset(point.row));
        svg.extend(point.layers().into_iter().map(|layer| layer.mark(x, y, radius)));
    }
}

/// A row of the legend, which ends at the height `bottom`.
fn draw_legend(svg: &mut Vec<String>, captions: &[(Layer, String)], bottom: usize) {
    let mut left = 14;
    for (layer, caption) in captions {
        let mark = layer.mark(left, bottom - 17, 8);
        svg.push(format!(r#"{mark}<text x="{}" y="{}">{caption}</text>"#, left + 13, bottom - 12));
        left += 36 + 15 * caption.len() / 2;
    }
}

/// A curve as it is drawn.
struct Curve {
    path: String,
    equation: String,
}

fn draw_curve(svg: &mut Vec<String>, Curve { path, equation }: &Curve) {
    let paint =
        format!(r#"fill="none" stroke="{CURVE_COLOUR}" stroke-width="2" stroke-linecap="round""#);
    let (row, caption) = (HEIGHT + ROW, xml(&show::clipped(equation, CURVE_CAPTION)));
    svg.push(format!(r#"<path d="{path}" {paint}/>"#));
    svg.push(format!(r#"<path d="M7 {}h14" {paint}/>"#, row - 17));
    svg.push(format!(r#"<text x="27" y="{}">{caption}</text>"#, row - 12));
}

fn caption(name: &str, status: Status) -> String {
    match status {
        Status::Working => format!("{name} …"),
        Status::Partial => format!("{name} (part)"),
        _ => name.into(),
    }
}

impl Snapshot {
    /// An SVG of what is known now about two coordinates. `None` if there are no such, or the input
    /// is at fault.
    /// Without a `background` colour it is transparent. It waits until `deadline` to learn which
    /// of its points are words, or without one for as long as the limits allow.
    pub fn plot(
        &self,
        axes: [usize; 2],
        background: Option<&str>,
        deadline: Option<Instant>,
    ) -> Option<String> {
        if self.has_faults() {
            return None;
        }
        let coordinates = self.coordinates();
        let x_name = xml(&show::clipped(coordinates.get(axes[0])?, 40));
        let y_name = xml(&show::clipped(coordinates.get(axes[1])?, 40));
        let axes = [self.coordinate_at(axes[0])?, self.coordinate_at(axes[1])?];
        let summary = self.saturation.summary().peek();
        let closure = self.saturation.closure().peek();
        let closure_status = self.closure_status(&closure).0;
        let captions = [
            (Layer::Words, format!("real {}s", self.lowered.names.noun())),
            (Layer::Closure, caption("slice closure", closure_status)),
            (Layer::Hull, caption("hull", self.hull_status(&summary).0)),
        ];
        let projection = Projection::new(
            &summary.value().unwrap_or_default(),
            &closure.value().unwrap_or_default(),
            closure_status,
            axes,
        );
        let (horizontal, vertical) = (projection.axis(0), projection.axis(1));
        let curve = self.curve(axes, &horizontal, &vertical);
        let points = self.grid(&projection, [&horizontal, &vertical], deadline);
        let has_undecided = points.iter().any(|point| point.layers().contains(&Layer::Undecided));
        let height = HEIGHT + ROW * (usize::from(curve.is_some()) + usize::from(has_undecided));

        let mut svg = frame(&x_name, &y_name, height, background.unwrap_or("none"));
        draw_grid(&mut svg, &horizontal, &vertical);
        if let Some(curve) = &curve {
            draw_curve(&mut svg, curve);
        }
        draw_points(&mut svg, &points, &horizontal, &vertical);
        draw_legend(&mut svg, &captions, HEIGHT);
        if has_undecided {
            let caption = format!("undecided: it may be a {}", self.lowered.names.noun());
            draw_legend(&mut svg, &[(Layer::Undecided, caption)], height);
        }
        Some(svg.join("\n") + "\n</svg>\n")
    }

    fn curve(&self, axes: [usize; 2], horizontal: &Axis, vertical: &Axis) -> Option<Curve> {
        let known = self.known_polynomials();
        if known.status != Status::Exact || known.invariants.relations.is_empty() {
            return None;
        }
        let polynomial = curve::find(&known.invariants, self.degree, axes)?;
        let coordinates = self.lowered.names.coordinates();
        let names = axes.map(|axis| coordinates[axis].clone());
        let path = curve::trace(&polynomial, horizontal, vertical)?;
        Some(Curve { path, equation: show::equation(&polynomial, &names, show::number) })
    }
}
