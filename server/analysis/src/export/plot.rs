//! A picture of two coordinates: real words, the slice closure, the hull, and the words' curve.
//!
//! It uses presentation attributes only and `currentColor` for ink, so it fits a strict content
//! security policy and any theme.

mod curve;

use parikh_sets::{Budget, Hull, Int, LinearSet, Vector};

use crate::{Snapshot, Status, show};
use parikh_prover::{Closure, Summary};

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
/// What a curve's row of the legend adds to the height, and the most characters in it.
const CURVE_ROW: usize = 24;
const CURVE_CAPTION: usize = 52;
/// What one membership test, and projecting the hull, may cost. More leaves fewer points out, and
/// delays the picture.
const POINT_STEPS: u64 = 20_000;
const HULL_STEPS: u64 = 100 * POINT_STEPS;

const WORD_COLOUR: &str = "#e8710a";
const CLOSURE_COLOUR: &str = "#3b8eea";
const CURVE_COLOUR: &str = "#c2459c";

fn escaped(text: &str) -> String {
    let visible = text.chars().filter(|c| !c.is_control() && !matches!(c, '\u{fffe}' | '\u{ffff}'));
    visible
        .collect::<String>()
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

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

#[derive(Clone, Copy)]
enum Layer {
    Hull,
    Closure,
    Words,
}

impl Layer {
    fn mark(self, x: usize, y: usize, radius: usize) -> String {
        let (radius, paint) = match self {
            Self::Hull => {
                (radius, r#"fill="none" stroke="currentColor" stroke-opacity="0.5""#.into())
            }
            Self::Closure => (radius - 2, format!(r#"fill="{CLOSURE_COLOUR}" fill-opacity="0.6""#)),
            Self::Words => (radius / 2, format!(r#"fill="{WORD_COLOUR}""#)),
        };
        format!(r#"<circle cx="{x}" cy="{y}" r="{radius}" {paint}/>"#)
    }
}

/// What is known, on the two coordinates that are plotted.
struct Projection {
    words: Vec<Vector>,
    hull: Hull,
    closure: Vec<LinearSet>,
}

impl Projection {
    fn new(summary: &Summary, closure: &Closure, axes: [usize; 2]) -> Self {
        let project = |vector: &Vector| Vector::dense(axes.map(|axis| vector.get(axis)));
        let counts = summary.examples.iter().map(|example| &example.counts);
        let words = counts.chain(&closure.samples).map(project).collect();
        let hull = summary
            .lower
            .image(project, &Budget::unlimited().with_steps(HULL_STEPS))
            .unwrap_or_default();
        let mut sets = Vec::new();
        for set in &closure.sets {
            let periods =
                set.periods.iter().map(project).filter(|period| !period.is_zero()).collect();
            sets.push(LinearSet { base: project(&set.base), periods });
        }
        Self { words, hull, closure: sets }
    }

    fn axis(&self, coordinate: usize) -> Axis {
        let step =
            self.hull.coset().map_or(Int::ONE, |coset| coset.values(&Vector::unit(coordinate)).1);
        Axis { ticks: ticks(self.words.iter().map(|word| word.get(coordinate)).collect(), step) }
    }

    /// The layers that hold a point, from the back.
    fn layers_at(&self, point: &Vector) -> Vec<Layer> {
        let budget = Budget::unlimited().with_steps(POINT_STEPS);
        let mut layers = Vec::new();
        if self.hull.coset().is_some_and(|coset| coset.contains(point, &budget) == Ok(true)) {
            layers.push(Layer::Hull);
            if self.closure.iter().any(|set| set.contains(point, &budget) == Ok(true)) {
                layers.push(Layer::Closure);
            }
        }
        if self.words.contains(point) {
            layers.push(Layer::Words);
        }
        layers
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
        format!(r#"<rect {size} fill="{}"/>"#, escaped(background)),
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

fn draw_points(svg: &mut Vec<String>, projection: &Projection, horizontal: &Axis, vertical: &Axis) {
    let radius = (SIDE * 9 / 20 / horizontal.ticks.len().max(vertical.ticks.len())).min(11);
    for (column, x) in horizontal.ticks.iter().enumerate() {
        for (row, y) in vertical.ticks.iter().enumerate() {
            for layer in projection.layers_at(&Vector::dense([x.clone(), y.clone()])) {
                svg.push(layer.mark(
                    LEFT + horizontal.offset(column),
                    BOTTOM - vertical.offset(row),
                    radius,
                ));
            }
        }
    }
}

fn draw_legend(svg: &mut Vec<String>, captions: [(Layer, String); 3]) {
    let mut left = 14;
    for (layer, caption) in captions {
        let mark = layer.mark(left, HEIGHT - 17, 8);
        svg.push(format!(r#"{mark}<text x="{}" y="{}">{caption}</text>"#, left + 13, HEIGHT - 12));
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
    let (row, caption) = (HEIGHT + CURVE_ROW, escaped(&show::clipped(equation, CURVE_CAPTION)));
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
    /// Without a `background` colour it is transparent.
    pub fn plot(&self, axes: [usize; 2], background: Option<&str>) -> Option<String> {
        if self.has_faults() {
            return None;
        }
        let coordinates = self.coordinates();
        let x_name = escaped(&show::clipped(coordinates.get(axes[0])?, 40));
        let y_name = escaped(&show::clipped(coordinates.get(axes[1])?, 40));
        let axes = [self.coordinate_at(axes[0])?, self.coordinate_at(axes[1])?];
        let summary = self.saturation.summary().peek();
        let closure = self.saturation.closure().peek();
        let captions = [
            (Layer::Words, format!("real {}s", self.lowered.names.noun())),
            (Layer::Closure, caption("slice closure", self.closure_status(&closure).0)),
            (Layer::Hull, caption("hull", self.hull_status(&summary).0)),
        ];
        let projection = Projection::new(
            &summary.value().unwrap_or_default(),
            &closure.value().unwrap_or_default(),
            axes,
        );
        let (horizontal, vertical) = (projection.axis(0), projection.axis(1));
        let curve = self.curve(axes, &horizontal, &vertical);
        let height = if curve.is_some() { HEIGHT + CURVE_ROW } else { HEIGHT };

        let mut svg = frame(&x_name, &y_name, height, background.unwrap_or("none"));
        draw_grid(&mut svg, &horizontal, &vertical);
        if let Some(curve) = &curve {
            draw_curve(&mut svg, curve);
        }
        draw_points(&mut svg, &projection, &horizontal, &vertical);
        draw_legend(&mut svg, captions);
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
