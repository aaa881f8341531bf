//! Percentiles, and the heading of a Markdown table.

use std::time::Duration;

#[derive(Clone, Default)]
pub struct Samples(Vec<Duration>);

impl Samples {
    pub fn add(&mut self, time: Duration) {
        self.0.insert(self.0.partition_point(|it| *it < time), time);
    }

    pub fn count(&self) -> u32 {
        self.0.len() as u32
    }

    /// In milliseconds, by nearest rank. There must be a sample.
    pub fn percentile(&self, percent: usize) -> f64 {
        self.0[(self.0.len() * percent).div_ceil(100) - 1].as_secs_f64() * 1000.0
    }
}

/// The first column is text, and the others are figures.
pub fn heading(titles: &[&str]) {
    println!("\n| {} |\n|---|{}", titles.join(" | "), "--:|".repeat(titles.len() - 1));
}
