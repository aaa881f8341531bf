//! Start-up: opening the engine, and launching the real window until Overview shows its figures.

use std::fs;
use std::time::{Duration, Instant};

use duebook_engine::Engine;
use duebook_tests::window::Desktop;

use crate::Result;
use crate::process::age;
use crate::shop::{Shop, environment};
use crate::timing::{Samples, heading};

const OPENINGS: usize = 20;
const LAUNCHES: usize = 7;
const PATIENCE: Duration = Duration::from_secs(60);
/// A figure is a link to its rows.
const SHOWS_FIGURES: &str = "return document.querySelector('a[href*=\"/reports/rows\"]') !== null";

pub async fn measure(shop: &Shop) -> Result {
    let (mut openings, mut launches) = (Samples::default(), Samples::default());
    for _ in 0..OPENINGS {
        let began = Instant::now();
        let engine = Engine::open(shop.options.clone()).await?;
        openings.add(began.elapsed());
        engine.close().await;
    }
    let mut desktop = Desktop::start().await;
    for (name, value) in environment(shop.home.path()) {
        desktop.set_env(&name, value);
    }
    let folder = shop.options.data_dir.to_string_lossy();
    for _ in 0..LAUNCHES {
        let (window, began) = (desktop.open(&["--data", &folder]).await, Instant::now());
        let process = app(&folder)?;
        while window.script(SHOWS_FIGURES).await != true {
            if began.elapsed() > PATIENCE {
                return Err("Overview shows no figure".into());
            }
            tokio::time::sleep(Duration::from_millis(10)).await;
        }
        launches.add(age(&process)?);
    }
    heading(&["Start-up, ms", "Median", "Slowest"]);
    for (what, it) in [("Open the engine", openings), ("Launch to Overview's figures", launches)] {
        println!("| {what} | {:.0} | {:.0} |", it.percentile(50), it.percentile(100));
    }
    Ok(())
}

/// The id of the process that the driver started on this folder.
fn app(folder: &str) -> Result<String> {
    let ending = format!("duebook\0--data\0{folder}\0");
    let found = fs::read_dir("/proc")?.flatten().find(|entry| {
        fs::read_to_string(entry.path().join("cmdline")).is_ok_and(|it| it.ends_with(&ending))
    });
    Ok(found.ok_or("the app is not running")?.file_name().to_string_lossy().into_owned())
}
