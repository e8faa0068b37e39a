//! A campaign's progress bar, which weighs each run by its cost.

use indicatif::{HumanDuration, ProgressBar, ProgressState, ProgressStyle};
use std::fmt::Write;
use std::time::Duration;

/// The bar counts the milliseconds that the runs were expected to take.
const STEPS_PER_SECOND: f64 = 1000.0;

/// A span of seconds in words, such as "3 hours".
pub(crate) fn spell_seconds(seconds: f64) -> String {
    let span = Duration::try_from_secs_f64(seconds.clamp(1.0, 1e12)).unwrap_or_default();
    HumanDuration(span).to_string()
}

pub(super) struct Progress {
    bar: ProgressBar,
    runs: usize,
    done: usize,
    cost: f64,
}

impl Progress {
    /// For `runs` runs that cost `cost` CPU seconds in all, and should take `expected` seconds.
    pub(super) fn new(runs: usize, cost: f64, expected: f64) -> anyhow::Result<Self> {
        // Runs end rarely, so the pace over the whole campaign is steadier than a recent one.
        let left = move |state: &ProgressState, out: &mut dyn Write| {
            let (share, elapsed) = (f64::from(state.fraction()), state.elapsed().as_secs_f64());
            let left = match share > 0.0 {
                true => elapsed * (1.0 - share) / share,
                false if elapsed < expected => expected - elapsed,
                false => elapsed,
            };
            let _ = out.write_str(&spell_seconds(left));
        };
        let style = ProgressStyle::with_template("{msg} {wide_bar} about {left} left")?;
        let bar = ProgressBar::new((cost * STEPS_PER_SECOND).max(1.0) as u64)
            .with_style(style.with_key("left", left))
            .with_message(format!("0/{runs} runs"));
        bar.enable_steady_tick(Duration::from_secs(1));
        Ok(Self {
            bar,
            runs,
            done: 0,
            cost: 0.0,
        })
    }

    /// One more run has ended, which was expected to take `cost` seconds.
    pub(super) fn advance(&mut self, cost: f64) {
        (self.done, self.cost) = (self.done + 1, self.cost + cost);
        self.bar.set_position((self.cost * STEPS_PER_SECOND) as u64);
        (self.bar).set_message(format!("{}/{} runs", self.done, self.runs));
    }

    /// Prints a line above the bar, if there is one.
    pub(super) fn note(&self, line: &str) {
        self.bar.println(line);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
