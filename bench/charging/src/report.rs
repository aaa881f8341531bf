//! A scenario's figures, and Duebook's targets in it, as Markdown tables.

use crate::sender::Sender;
use crate::trial::{Damage, Timing};

pub struct Row {
    pub sender: Sender,
    /// One for each round, and at least one.
    pub timings: Vec<Timing>,
    pub damage: Option<Damage>,
}

pub enum Target {
    /// At least this many times another sender's rate.
    Rate(Sender, f64),
    /// Nothing sent twice or unaccounted after a kill.
    SafeKill,
    /// Less than this in every run.
    PeakMegabytes(f64),
}

struct Verdict {
    target: String,
    measured: String,
    met: bool,
}

pub fn print(rows: &[Row], targets: &[Target]) {
    println!(
        "\n| Sender | Runs | Charges a second | Range | Whole run, s | Peak MB \
         | Kill: sent twice | Unaccounted | Flagged |\n|---|{}",
        "--:|".repeat(8)
    );
    rows.iter().for_each(print_row);
    let verdicts: Vec<Verdict> = targets.iter().filter_map(|it| it.judge(rows)).collect();
    if !verdicts.is_empty() {
        println!("\n| Duebook's target | Measured | |\n|---|---|---|");
    }
    for Verdict { target, measured, met } in verdicts {
        println!("| {target} | {measured} | {} |", if met { "met" } else { "missed" });
    }
}

fn print_row(Row { sender, timings, damage }: &Row) {
    let [slowest, rate, fastest] = spread(timings.iter().map(|it| it.charges_per_second));
    let [_, whole, _] = spread(timings.iter().map(|it| it.whole_seconds));
    let [_, peak, _] = spread(timings.iter().map(|it| it.peak_megabytes));
    let damage = damage.as_ref().map_or("| |".to_owned(), |it| {
        format!("{} | {} | {}", it.duplicates, it.unaccounted, it.flagged)
    });
    let (title, runs, places) = (sender.title(), timings.len(), usize::from(rate < 1000.0));
    println!(
        "| {title} | {runs} | {rate:.places$} | {slowest:.places$}–{fastest:.places$} \
         | {whole:.2} | {peak:.0} | {damage} |"
    );
}

impl Target {
    /// `None` if the runs that it rests on were left out.
    fn judge(&self, rows: &[Row]) -> Option<Verdict> {
        let row = |sender| rows.iter().find(|row| row.sender == sender);
        let duebook = row(Sender::Duebook)?;
        Some(match *self {
            Self::Rate(peer, least) => {
                // Round by round, so that the machine's drift cancels out.
                let rounds = duebook.timings.iter().zip(&row(peer)?.timings);
                let [lowest, ratio, highest] = spread(
                    rounds
                        .map(|(ours, theirs)| ours.charges_per_second / theirs.charges_per_second),
                );
                Verdict {
                    target: format!("At least {least:.2} times the rate of: {}", peer.title()),
                    measured: format!("{ratio:.3} times ({lowest:.3}–{highest:.3})"),
                    met: ratio >= least,
                }
            }
            Self::SafeKill => {
                let Damage { duplicates, unaccounted, .. } = *duebook.damage.as_ref()?;
                Verdict {
                    target: "Nothing sent twice or unaccounted after a kill".to_owned(),
                    measured: format!("{duplicates} and {unaccounted}"),
                    met: duplicates + unaccounted == 0,
                }
            }
            Self::PeakMegabytes(limit) => {
                let [.., peak] = spread(duebook.timings.iter().map(|it| it.peak_megabytes));
                Verdict {
                    target: format!("Under {limit:.0} MB"),
                    measured: format!("{peak:.1} MB"),
                    met: peak < limit,
                }
            }
        })
    }
}

/// The least, the median and the greatest.
fn spread(figures: impl Iterator<Item = f64>) -> [f64; 3] {
    let mut figures: Vec<f64> = figures.collect();
    figures.sort_by(f64::total_cmp);
    let last = figures.len() - 1;
    [figures[0], figures[last / 2].midpoint(figures[last.div_ceil(2)]), figures[last]]
}
