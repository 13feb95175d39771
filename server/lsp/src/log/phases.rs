//! Turns the spans of `tracing` into lines.

use std::fmt::Debug;
use std::thread::ThreadId;

use parikh_analysis::Instant;
use tracing::field::{Field, Visit};
use tracing::level_filters::LevelFilter;
use tracing::span::{Attributes, Id, Record};
use tracing::{Event, Metadata, Subscriber};
use tracing_subscriber::layer::{Context, Layer};
use tracing_subscriber::registry::{LookupSpan, SpanRef};

/// The span around all work on a file. It is shown as its field `name`.
const FILE: &str = "file";

/// Writes a line for each phase of the work, with its sizes and its time.
pub struct Phases {
    origin: Instant,
    level: fn() -> LevelFilter,
    write: fn(LevelFilter, String),
}

/// What is kept with each span.
struct Phase {
    /// Its name, after those of the phases that it is a part of.
    path: String,
    fields: Fields,
    start: Instant,
    thread: ThreadId,
    /// How often that thread is inside it now. Nothing once it has ended.
    depth: Option<usize>,
}

#[derive(Default)]
struct Fields(Vec<(&'static str, String)>);

impl Visit for Fields {
    fn record_str(&mut self, field: &Field, value: &str) {
        self.0.push((field.name(), value.into()));
    }

    fn record_debug(&mut self, field: &Field, value: &dyn Debug) {
        self.0.push((field.name(), format!("{value:?}")));
    }
}

impl Fields {
    /// ` (rules=3, steps=40)`, or nothing.
    fn text(&self) -> String {
        if self.0.is_empty() {
            return String::new();
        }
        let pairs: Vec<_> = self.0.iter().map(|(name, value)| format!("{name}={value}")).collect();
        format!(" ({})", pairs.join(", "))
    }
}

fn path_of<S: for<'a> LookupSpan<'a>>(span: &SpanRef<'_, S>) -> Option<String> {
    span.extensions().get::<Phase>().map(|phase| phase.path.clone())
}

impl Phases {
    /// `level` gives the highest level that anyone reads.
    pub fn new(level: fn() -> LevelFilter, write: fn(LevelFilter, String)) -> Self {
        Self { origin: Instant::now(), level, write }
    }

    fn say(&self, level: LevelFilter, text: &str) {
        (self.write)(level, format!("[{:7.3} s] {text}", self.origin.elapsed().as_secs_f64()));
    }
}

impl<S: Subscriber + for<'a> LookupSpan<'a>> Layer<S> for Phases {
    fn enabled(&self, metadata: &Metadata<'_>, _: Context<'_, S>) -> bool {
        if metadata.is_span() {
            return metadata.target().starts_with("parikh") && *metadata.level() <= (self.level)();
        }
        (self.level)() == LevelFilter::TRACE
    }

    fn max_level_hint(&self) -> Option<LevelFilter> {
        Some((self.level)())
    }

    fn on_new_span(&self, attributes: &Attributes<'_>, id: &Id, context: Context<'_, S>) {
        let Some(span) = context.span(id) else { return };
        let mut fields = Fields::default();
        attributes.record(&mut fields);
        let mut path = span.name().to_string();
        if span.name() == FILE && !fields.0.is_empty() {
            path = fields.0.remove(0).1;
        }
        if let Some(outer) = span.parent().as_ref().and_then(path_of) {
            path = format!("{outer} > {path}");
        }
        self.say(LevelFilter::DEBUG, &format!("{path}{} begins", fields.text()));
        let (start, thread) = (Instant::now(), std::thread::current().id());
        span.extensions_mut().insert(Phase { path, fields, start, thread, depth: Some(0) });
    }

    fn on_record(&self, id: &Id, values: &Record<'_>, context: Context<'_, S>) {
        if let Some(span) = context.span(id)
            && let Some(phase) = span.extensions_mut().get_mut::<Phase>()
        {
            values.record(&mut phase.fields);
        }
    }

    fn on_enter(&self, id: &Id, context: Context<'_, S>) {
        if let Some(span) = context.span(id)
            && let Some(phase) = span.extensions_mut().get_mut::<Phase>()
            && phase.thread == std::thread::current().id()
        {
            phase.depth = phase.depth.map(|depth| depth + 1);
        }
    }

    /// A phase ends when its own thread leaves it. The tasks that it started may keep it open.
    fn on_exit(&self, id: &Id, context: Context<'_, S>) {
        let Some(span) = context.span(id) else { return };
        let line = match span.extensions_mut().get_mut::<Phase>() {
            Some(phase) if phase.thread == std::thread::current().id() => {
                let Some(depth) = phase.depth else { return };
                phase.depth = (depth > 1).then(|| depth - 1);
                if phase.depth.is_some() {
                    return;
                }
                let time = phase.start.elapsed().as_secs_f64() * 1000.0;
                format!("{}{} took {time:.1} ms", phase.path, phase.fields.text())
            }
            _ => return,
        };
        self.say(LevelFilter::INFO, &line);
    }

    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        let mut fields = Fields::default();
        event.record(&mut fields);
        self.say(LevelFilter::TRACE, &format!("{}{}", event.metadata().target(), fields.text()));
    }
}
