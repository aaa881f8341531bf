//! Times Duebook on a large book, and prints Markdown tables. It needs Linux, and the release
//! builds of `duebook` and `duebook-cli`.

mod cases;
mod charging;
mod files;
mod generate;
mod idle;
mod launch;
mod people;
mod process;
mod screens;
mod shop;
mod timing;

use clap::{Parser, ValueEnum};

use shop::Shop;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Part {
    /// `duebook-cli check` on the book, which takes minutes and so runs only if it is named
    Check,
    Idle,
    Launch,
    Screens,
    Files,
}

#[derive(Parser)]
struct Arguments {
    #[arg(default_values = ["idle", "launch", "screens", "files"])]
    parts: Vec<Part>,
    /// The size of the book, and of the larger files
    #[arg(long, default_value_t = 100_000, value_parser = clap::value_parser!(u32).range(1000..))]
    subscriptions: u32,
    /// How often each query is timed
    #[arg(long, default_value_t = 40, value_parser = clap::value_parser!(u32).range(1..))]
    samples: u32,
    #[arg(long, default_value_t = 60)]
    idle_seconds: u64,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

#[tokio::main]
async fn main() -> Result {
    let Arguments { parts, subscriptions, samples, idle_seconds, .. } = Arguments::parse();
    let wants = |part| parts.contains(&part);
    if parts.iter().any(|part| *part != Part::Files) {
        let shop = Shop::copy_of(&generate::book(subscriptions).await?).await?;
        println!("{}", shop.describe().await?);
        if wants(Part::Check) {
            process::run(shop.cli().arg("check").stdout(std::io::stdout()))?;
        }
        if wants(Part::Idle) {
            idle::measure(&shop, idle_seconds).await?;
        }
        if wants(Part::Launch) {
            launch::measure(&shop).await?;
        }
        // Last, because it moves the book's clock ahead of the programs' own.
        if wants(Part::Screens) {
            screens::measure(&shop, subscriptions, samples).await?;
        }
    }
    if wants(Part::Files) {
        files::measure(subscriptions)?;
    }
    Ok(())
}
