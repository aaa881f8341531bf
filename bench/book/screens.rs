//! Timing the screens' queries on the window's own host, whose charger runs meanwhile.

use std::fs;
use std::time::{Duration, Instant};

use chrono::Months;
use duebook_engine::Host;
use serde_json::{Value, json};

use crate::cases::{self, Case};
use crate::charging::Runs;
use crate::process::processor_time;
use crate::shop::Shop;
use crate::timing::{Samples, heading};
use crate::{Result, files};

pub async fn measure(shop: &Shop, subscriptions: u32, samples: u32) -> Result {
    // The moved clock would start a daily backup with every run. A file in its place prevents that.
    let backups = shop.options.data_dir.join("backups");
    fs::remove_dir_all(&backups)?;
    fs::write(&backups, "")?;
    let host = Host::start_with(Ok(shop.options.clone()), false).await;
    let cases = cases::all(&host, subscriptions, shop.now().date_naive()).await?;
    let mut idle = Vec::new();
    for case in &cases {
        let (mut times, before) = (Samples::default(), processor_time("self")?);
        while times.count() < samples {
            time(&host, case, &mut times).await?;
        }
        idle.push((times, (processor_time("self")? - before) / samples));
    }
    let mut runs = Runs::new(shop).await?;
    let busy = while_charging(&host, &cases, &mut runs, subscriptions / 10, samples).await?;
    heading(&["Query, ms", "Processor", "Median", "p95", "Median, charging", "p95, charging"]);
    for ((case, (idle, processor)), busy) in cases.iter().zip(idle).zip(busy) {
        let times = [&idle, &busy].map(|it| [50, 95].map(|percent| it.percentile(percent)));
        let times = times.as_flattened().iter().map(|time| format!(" {time:.1} |"));
        let processor = processor.as_secs_f64() * 1000.0;
        println!("| {} | {processor:.1} |{}", case.name, times.collect::<String>());
    }
    after_bursts(shop, &host, &mut runs, subscriptions / 10).await?;
    host.shut_down().await;
    Ok(())
}

/// Includes writing the answer as JSON text, as the window is sent it.
async fn time(host: &Host, case: &Case, times: &mut Samples) -> Result {
    let input = case.inputs[times.count() as usize % case.inputs.len()].clone();
    let began = Instant::now();
    let answer = host.dispatch(case.command, input).await;
    std::hint::black_box(answer.map_err(|error| format!("{}: {error}", case.name))?.to_string());
    times.add(began.elapsed());
    Ok(())
}

/// Goes round the cases, and starts another run whenever one has ended.
async fn while_charging(
    host: &Host,
    cases: &[Case],
    runs: &mut Runs<'_>,
    charges: u32,
    samples: u32,
) -> Result<Vec<Samples>> {
    let mut all = vec![Samples::default(); cases.len()];
    for _ in 0..samples {
        for (case, times) in cases.iter().zip(&mut all) {
            if !runs.under_way().await? {
                runs.start(charges).await?;
            }
            time(host, case, times).await?;
        }
    }
    runs.finish().await?;
    Ok(all)
}

async fn after_bursts(shop: &Shop, host: &Host, runs: &mut Runs<'_>, size: u32) -> Result {
    heading(&["Right after", "Overview", "Report of a year", "Until the figures are final"]);
    final_figures(host).await?;
    runs.start(size).await?;
    runs.finish().await?;
    let figures = first_figures(shop, host).await?;
    println!("| A run of {} charges | {figures} |", runs.paid().await?);

    let path = shop.home.path().join("new.csv");
    files::write_csv(&path, size)?;
    let import = json!({ "account": "gym", "path": path, "dry_run": false });
    let created = host.dispatch("import_subscriptions", import).await?["created"].take();
    println!("| An import of {created} rows | {} |", first_figures(shop, host).await?);
    Ok(())
}

async fn first_figures(shop: &Shop, host: &Host) -> Result<String> {
    let (today, began) = (shop.now().date_naive(), Instant::now());
    host.dispatch("overview", Value::Null).await?;
    let overview = began.elapsed();
    host.dispatch("report", json!({ "from": today - Months::new(12), "to": today })).await?;
    let report = began.elapsed() - overview;
    final_figures(host).await?;
    let times = [overview, report, began.elapsed()].map(|it| format!("{} ms", it.as_millis()));
    Ok(times.join(" | "))
}

/// Asks again at each change, as the window does.
async fn final_figures(host: &Host) -> Result {
    let mut changes = host.changes();
    while host.dispatch("overview", Value::Null).await?["updating"] == true {
        tokio::time::timeout(Duration::from_secs(600), changes.changed()).await??;
    }
    Ok(())
}
